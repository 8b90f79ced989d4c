import { compose, invert, type Rigid, rotate, rotationAboutZ, transformPoint } from '../../../app/geometry/rigid.ts';
import { clamp } from '../../../app/geometry/statistics.ts';
import { add, distance, dot, length, normalise, subtract, type Vec3 } from '../../../app/geometry/vec3.ts';
import { castRay, gradientOf, SHAPES, type Shape } from '../shapes.ts';
import { objectFromShape, type Specimen } from '../specimen.ts';
import { type Canvas, cover, LAMP, type Lens, type Subject } from './lens.ts';
import { speckle } from './speckle.ts';

const TILE = 4;
const SUBSAMPLES = 4;
/** Neighbouring pixels further apart in depth than this many pixel widths lie on an edge. */
const EDGE_JUMP = 7;

/** A specimen at one angle of the disk. All tracing is done in the shape's own frame. */
export class TracedSpecimen implements Subject {
  private readonly shape: Shape;
  private readonly centre: Vec3;
  private readonly shapeFromDisk: Rigid;
  private readonly eye: Vec3;
  private readonly lamp: Vec3;
  private readonly halfway: Vec3;
  private readonly range: number;
  private readonly coarseGrain: number;
  private readonly fineGrain: number;
  private readonly ray: Vec3 = [0, 0, 0];
  private readonly tint: Vec3 = [0, 0, 0];

  constructor(
    private readonly lens: Lens,
    specimen: Specimen,
    angle: number,
  ) {
    const diskFromShape = compose(
      { rotation: rotationAboutZ(angle), translation: [0, 0, 0] },
      objectFromShape(specimen),
    );
    this.shape = SHAPES[specimen.object];
    this.centre = diskFromShape.translation;
    this.shapeFromDisk = invert(diskFromShape);
    this.eye = transformPoint(this.shapeFromDisk, lens.eye);
    this.lamp = rotate(this.shapeFromDisk.rotation, LAMP);
    this.halfway = normalise(add(this.lamp, normalise(this.eye)));
    this.range = length(this.eye);
    this.coarseGrain = 0.13 * (specimen.texture ?? 1);
    // Grain finer than the pixels would alias; a real lens blurs it away.
    this.fineGrain = this.coarseGrain * clamp(1.8 - 1.6 * this.range * lens.pixelAngle, 0, 1);
  }

  paint(canvas: Canvas): void {
    const { reach } = this.shape;
    const corners = [0, 1, 2, 3, 4, 5, 6, 7].map((i) =>
      add(this.centre, [i & 1 ? reach : -reach, i & 2 ? reach : -reach, i & 4 ? reach : -reach]),
    );
    const { left, top, right, bottom } = this.lens.boxAround(corners);
    const { width } = this.lens;
    const behind = { ...canvas, colour: canvas.colour.slice() };
    const touched: number[] = [];
    for (let tileTop = top; tileTop < bottom; tileTop += TILE) {
      for (let tileLeft = left; tileLeft < right; tileLeft += TILE) {
        const start = this.clearDistance(tileLeft + (TILE - 1) / 2, tileTop + (TILE - 1) / 2);
        if (start === Infinity) continue;
        for (let v = tileTop; v < Math.min(bottom, tileTop + TILE); v++) {
          for (let u = tileLeft; u < Math.min(right, tileLeft + TILE); u++) {
            touched.push(v * width + u, start);
            const depth = this.trace(u, v, start);
            if (depth === Infinity) continue;
            canvas.depth[v * width + u] = depth;
            cover(canvas, v * width + u, this.tint, 1);
          }
        }
      }
    }
    for (let i = 0; i < touched.length; i += 2) {
      if (this.onEdge(canvas.depth, touched[i])) this.paintEdge(canvas, behind, touched[i], touched[i + 1]);
    }
  }

  lightAt(x: number, y: number): number {
    const { field, reach } = this.shape;
    const from = transformPoint(this.shapeFromDisk, [x, y, 0]);
    const { lamp } = this;
    const nearest = -dot(from, lamp);
    if (dot(from, from) - nearest * nearest > (reach + 3) ** 2) return 1;
    let least = Infinity;
    for (let t = Math.max(1, nearest - reach); t < nearest + reach && least > 0; ) {
      const clearance = field(from[0] + t * lamp[0], from[1] + t * lamp[1], from[2] + t * lamp[2]);
      least = Math.min(least, clearance);
      t += Math.max(1, clearance);
    }
    return clamp(least / 2, 0, 1);
  }

  blocks(from: Vec3, to: Vec3): boolean {
    const start = transformPoint(this.shapeFromDisk, from);
    const direction = rotate(this.shapeFromDisk.rotation, normalise(subtract(to, from)));
    const far = Math.min(distance(from, to), this.shape.reach - dot(start, direction));
    return castRay(this.shape.field, start, direction, 0.3, far) < Infinity;
  }

  private aim(u: number, v: number): Vec3 {
    const { ray } = this;
    const m = this.shapeFromDisk.rotation;
    this.lens.ray(u, v, ray);
    const x = ray[0];
    const y = ray[1];
    const z = ray[2];
    for (let k = 0; k < 3; k++) ray[k] = m[3 * k] * x + m[3 * k + 1] * y + m[3 * k + 2] * z;
    return ray;
  }

  /** How far every ray of a tile can go without meeting the shape; Infinity when none of them does. */
  private clearDistance(u: number, v: number): number {
    const { eye, range } = this;
    const { field, reach } = this.shape;
    const ray = this.aim(u, v);
    const spread = 0.75 * TILE * this.lens.pixelAngle;
    for (let t = range - reach; t < range + reach; ) {
      const clearance = field(eye[0] + t * ray[0], eye[1] + t * ray[1], eye[2] + t * ray[2]) - t * spread;
      if (clearance < 0.1) return t;
      t += clearance;
    }
    return Infinity;
  }

  /** The depth of the shape at (u, v), with its colour left in `tint`. */
  private trace(u: number, v: number, start: number): number {
    const { eye, tint } = this;
    const { field, reach, colour, gloss } = this.shape;
    const ray = this.aim(u, v);
    const depth = castRay(field, eye, ray, start, this.range + reach);
    if (depth === Infinity) return depth;
    const x = eye[0] + depth * ray[0];
    const y = eye[1] + depth * ray[1];
    const z = eye[2] + depth * ray[2];
    const gradient = gradientOf(field, x, y, z);
    const unit = 1 / length(gradient);
    const light = 255 * (0.42 + 0.55 * Math.max(0, unit * dot(gradient, this.lamp)));
    const facing = unit * dot(gradient, this.halfway);
    const highlight = facing > 0.95 ? 255 * gloss * facing ** 140 : 0;
    const blotch = this.coarseGrain * speckle(0.3 * x + 0.1 * z, 0.3 * y - 0.1 * x, 0.3 * z + 0.1 * y);
    const grain = 1 + blotch + this.fineGrain * speckle(0.8 * x - 0.5 * y, 0.5 * x + 0.8 * y + 0.2 * z, 0.9 * z);
    tint[0] = light * colour[0] * (grain + 0.25 * blotch) + highlight;
    tint[1] = light * colour[1] * grain + highlight;
    tint[2] = light * colour[2] * grain + highlight;
    return depth;
  }

  private onEdge(depth: Float32Array, pixel: number): boolean {
    const { width, pixelAngle } = this.lens;
    const jump = EDGE_JUMP * this.range * pixelAngle;
    const here = depth[pixel];
    const across = Math.max(Math.abs(depth[pixel - 1] - here), Math.abs(depth[pixel + 1] - here));
    return Math.max(across, Math.abs(depth[pixel - width] - here), Math.abs(depth[pixel + width] - here)) > jump;
  }

  private paintEdge(canvas: Canvas, behind: Canvas, pixel: number, start: number): void {
    const count = SUBSAMPLES * SUBSAMPLES;
    const [u, v] = [pixel % this.lens.width, Math.floor(pixel / this.lens.width)];
    const sum: Vec3 = [0, 0, 0];
    for (let i = 0; i < count; i++) {
      // A sheared grid: no two samples share a row or a column, so upright edges get all the levels.
      const du = (i + 0.5) / count - 0.5;
      const dv = ((i % SUBSAMPLES) * SUBSAMPLES + Math.floor(i / SUBSAMPLES) + 0.5) / count - 0.5;
      const hit = this.trace(u + du, v + dv, start) < Infinity;
      for (let k = 0; k < 3; k++) sum[k] += (hit ? this.tint[k] : behind.colour[3 * pixel + k]) / count;
    }
    cover(canvas, pixel, sum, 1);
  }
}
