import { seededRandom } from '../../../app/geometry/random.ts';
import type { Image } from '../../../app/image/image.ts';
import type { Board } from '../../../app/scan/scan.ts';
import { type Build, type Geometry, geometryOf } from '../geometry.ts';
import type { Specimen } from '../specimen.ts';
import { type Canvas, Lens, type Subject } from './lens.ts';
import { Room } from './room.ts';
import { paintStripe } from './stripe.ts';
import { heldPose, standingPose, TracedBoard } from './traced-board.ts';
import { TracedSpecimen } from './traced-specimen.ts';

/** A board stands on the disk, unless `held` numbers a view in the hand. */
export type Exhibit = Specimen | { board: Board; held?: number };

export interface Scene {
  /** Absent for the empty disk. */
  exhibit?: Exhibit;
  /** Where the disk truly is. */
  angle: number;
  /** Those that are lit. */
  lasers: number[];
  /** Scales the room's light: 1 for photos, less to make stripes stand out. */
  exposure: number;
  /** Seeds the sensor's noise. */
  shot: number;
}

const NOISE_SIGMA = 1.5;
const NOISE_LENGTH = 1 << 16;
const noiseSource = seededRandom(9);
const noise = Int8Array.from({ length: NOISE_LENGTH }, () => Math.round(NOISE_SIGMA * noiseSource.gaussian()));

/** The virtual camera's optics. Frames of one pose share their tracing, whichever lasers are lit. */
export class RayTracer {
  readonly geometry: Geometry;
  private readonly lens: Lens;
  private readonly room: Room;
  private readonly canvas: Canvas;
  private subject?: Subject;
  private painted = '';

  constructor(build: Build) {
    this.geometry = geometryOf(build);
    this.lens = new Lens(this.geometry.rig);
    this.room = new Room(this.lens, this.geometry.rig.disk.radius);
    const pixels = this.lens.width * this.lens.height;
    this.canvas = { colour: new Uint8ClampedArray(3 * pixels), depth: new Float32Array(pixels) };
  }

  render({ exhibit, angle, lasers, exposure, shot }: Scene): Image {
    const pose = JSON.stringify([exhibit, angle]);
    if (pose !== this.painted) {
      this.subject = exhibit && this.subjectOf(exhibit, angle);
      this.room.paint(this.canvas, angle, this.subject);
      this.subject?.paint(this.canvas);
      this.painted = pose;
    }
    const picture = this.expose(exposure, shot);
    for (const laser of lasers) paintStripe(picture, this.canvas, this.lens, this.geometry, laser, this.subject);
    return { width: this.lens.width, height: this.lens.height, channels: 3, data: new Uint8Array(picture.buffer) };
  }

  private subjectOf(exhibit: Exhibit, angle: number): Subject {
    if ('object' in exhibit) return new TracedSpecimen(this.lens, exhibit, angle);
    const { board, held } = exhibit;
    const pose = held === undefined ? standingPose(board, angle) : heldPose(board, held, this.geometry.rig.disk);
    return new TracedBoard(this.lens, board, pose);
  }

  private expose(exposure: number, shot: number): Uint8ClampedArray {
    const { colour } = this.canvas;
    const picture = new Uint8ClampedArray(colour.length);
    const gain = Math.round(256 * exposure);
    const random = seededRandom(shot);
    const rowLength = 3 * this.lens.width;
    for (let first = 0; first < colour.length; first += rowLength) {
      const shift = random.below(NOISE_LENGTH - rowLength) - first;
      for (let i = first; i < first + rowLength; i++) picture[i] = ((gain * colour[i] + 128) >> 8) + noise[i + shift];
    }
    return picture;
  }
}
