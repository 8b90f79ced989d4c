import { seededRandom } from '../../../app/geometry/random.ts';
import { clamp } from '../../../app/geometry/statistics.ts';
import { toRadians, type Vec3 } from '../../../app/geometry/vec3.ts';
import { type Canvas, cover, type Lens, type Subject } from './lens.ts';
import { flatSpeckle } from './speckle.ts';

const WALL_X = -330;
const WALL = { width: 800, top: 200, height: 800 };
const DISK_THICKNESS = 8;
const DISK_GREY = 64;
const RIM: Vec3 = [50, 50, 52];
const SHADOW_CELL = 2;

/** A cluttered wall, a texel to the millimetre. */
function paperWall(): Uint8Array {
  const random = seededRandom(3);
  const wall = new Uint8Array(3 * WALL.width * WALL.height).fill(70);
  for (let poster = 0; poster < 150; poster++) {
    const [width, height] = [8 + random.below(90), 8 + random.below(90)];
    const [left, top] = [random.below(WALL.width - width), random.below(WALL.height - height)];
    const grey = 35 + random.below(75);
    const colour = [0, 1, 2].map(() => grey + random.below(16) - 8);
    const row = Uint8Array.from({ length: 3 * width }, (_, i) => colour[i % 3]);
    for (let y = top; y < top + height; y++) wall.set(row, 3 * (y * WALL.width + left));
  }
  return wall;
}

/** All that stands still, traced once; only the disk's grain and the shadow on it are painted for each frame. */
export class Room {
  private readonly empty: Canvas;
  /** Pixel, x and y of each pixel that is wholly on the disk's top. */
  private readonly top: Float32Array;

  constructor(
    private readonly lens: Lens,
    private readonly radius: number,
  ) {
    const { width, height } = lens;
    this.empty = { colour: new Uint8ClampedArray(3 * width * height), depth: new Float32Array(width * height) };
    const wall = paperWall();
    const top: number[] = [];
    const ray: Vec3 = [0, 0, 0];
    for (let v = 0; v < height; v++) {
      for (let u = 0; u < width; u++) {
        this.traceWall(v * width + u, lens.ray(u, v, ray), wall);
        this.traceDisk(v * width + u, ray, top);
      }
    }
    this.top = Float32Array.from(top);
  }

  paint(canvas: Canvas, angle: number, subject?: Subject): void {
    const { top, radius } = this;
    const { colour } = canvas;
    colour.set(this.empty.colour);
    canvas.depth.set(this.empty.depth);
    const side = Math.ceil((2 * radius) / SHADOW_CELL) + 2;
    const light = Float32Array.from({ length: side * side }, (_, i) =>
      subject ? subject.lightAt(SHADOW_CELL * (i % side) - radius, SHADOW_CELL * Math.floor(i / side) - radius) : 1,
    );
    const [cos, sin] = [Math.cos(toRadians(angle)) / 2.2, Math.sin(toRadians(angle)) / 2.2];
    for (let i = 0; i < top.length; i += 3) {
      const x = top[i + 1];
      const y = top[i + 2];
      const column = (x + radius) / SHADOW_CELL;
      const row = (y + radius) / SHADOW_CELL;
      const at = (row | 0) * side + (column | 0);
      const s = column - (column | 0);
      const near = light[at] + s * (light[at + 1] - light[at]);
      const far = light[at + side] + s * (light[at + side + 1] - light[at + side]);
      const lit = 0.62 + 0.38 * (near + (row - (row | 0)) * (far - near));
      const grey = (lit * (DISK_GREY + 4 * flatSpeckle(cos * x + sin * y, cos * y - sin * x)) + 0.5) | 0;
      const first = 3 * top[i];
      colour[first] = colour[first + 1] = colour[first + 2] = grey;
    }
  }

  private traceWall(pixel: number, ray: Vec3, wall: Uint8Array): void {
    const { eye } = this.lens;
    const depth = (WALL_X - eye[0]) / ray[0];
    const column = clamp(eye[1] + depth * ray[1] + WALL.width / 2, 0, WALL.width - 1) | 0;
    const row = clamp(WALL.top - eye[2] - depth * ray[2], 0, WALL.height - 1) | 0;
    this.empty.depth[pixel] = depth;
    for (let k = 0; k < 3; k++) this.empty.colour[3 * pixel + k] = wall[3 * (row * WALL.width + column) + k];
  }

  private traceDisk(pixel: number, ray: Vec3, top: number[]): void {
    const { eye, pixelAngle } = this.lens;
    if (ray[2] >= 0) return;
    const flat = ray[0] * ray[0] + ray[1] * ray[1];
    const nearest = -(eye[0] * ray[0] + eye[1] * ray[1]) / flat;
    const halfChord2 = nearest * nearest - (eye[0] * eye[0] + eye[1] * eye[1] - this.radius ** 2) / flat;
    if (halfChord2 < 0) return;
    const rim = nearest - Math.sqrt(halfChord2);
    const rimHeight = eye[2] + rim * ray[2];
    const rimShare = clamp(0.5 + (rimHeight + DISK_THICKNESS) / (rim * pixelAngle), 0, 1);
    if (rimHeight < 1 && rimShare > 0) {
      cover(this.empty, pixel, RIM, rimShare);
      this.empty.depth[pixel] = rim;
    }
    const depth = -eye[2] / ray[2];
    const x = eye[0] + depth * ray[0];
    const y = eye[1] + depth * ray[1];
    const share = clamp(0.5 + (this.radius - Math.sqrt(x * x + y * y)) / (2 * depth * pixelAngle), 0, 1);
    if (share > 0) cover(this.empty, pixel, [DISK_GREY, DISK_GREY, DISK_GREY], share);
    if (share > 0.5) this.empty.depth[pixel] = depth;
    if (share === 1) top.push(pixel, x, y);
  }
}
