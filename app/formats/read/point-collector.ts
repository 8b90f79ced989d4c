import { InputError } from '../../errors.ts';
import { countOf, indicesWhere, type PointCloud, selectPoints } from '../../geometry/cloud.ts';
import type { Unit } from '../../geometry/units.ts';
import { LIMITS } from '../../limits.ts';

/** What a point or mesh file holds, in its own numbers. */
export interface PointFile {
  cloud: PointCloud;
  /** Three point indices each; absent when the file has no faces. */
  triangles?: Uint32Array;
  /** Points left out because a coordinate is not finite. */
  skipped: number;
  /** The unit that the file itself declares. */
  unit?: Unit;
}

export function checkPointCount(count: number): void {
  if (count <= LIMITS.points) return;
  const limit = LIMITS.points.toLocaleString('en');
  throw new InputError(`it has more points than the limit of ${limit}. Thin or split it`);
}

export function cutShort(promised: number, what: string): InputError {
  return new InputError(
    `it promises ${promised} ${what} but ends before that. It was cut short; copy or save it again`,
  );
}

/** The attributes that a reader can supply, by their place in a row of values. */
export const FIELD = { x: 0, y: 1, z: 2, red: 3, green: 4, blue: 5, nx: 6, ny: 7, nz: 8, confidence: 9 } as const;
export const FIELD_COUNT = 10;

type Growable = Float64Array | Float32Array | Uint32Array | Uint8Array;

function grown<T extends Growable>(array: T, length: number): T {
  const larger = new (array.constructor as new (length: number) => T)(length);
  larger.set(array);
  return larger;
}

/** Gathers points and faces for every reader, and drops what is not finite in one place. */
export class PointCollector {
  /** Fill this by `FIELD`, then call `addPoint`. Colours run from 0 to 255. */
  readonly row = new Float64Array(FIELD_COUNT);
  count = 0;
  private positions: Float64Array;
  private colours?: Uint8Array;
  private normals?: Float32Array;
  private confidence?: Float32Array;
  private triangles = new Uint32Array(48);
  private corners = 0;

  constructor(fields: number[] = [], capacity = 1024) {
    const has = (...wanted: number[]): boolean => wanted.every((field) => fields.includes(field));
    this.positions = new Float64Array(3 * capacity);
    if (has(FIELD.red, FIELD.green, FIELD.blue)) this.colours = new Uint8Array(3 * capacity);
    if (has(FIELD.nx, FIELD.ny, FIELD.nz)) this.normals = new Float32Array(3 * capacity);
    if (has(FIELD.confidence)) this.confidence = new Float32Array(capacity);
  }

  addPoint(): void {
    const at = 3 * this.count;
    if (at === this.positions.length) this.grow();
    const { row, positions, colours, normals } = this;
    for (let k = 0; k < 3; k++) {
      positions[at + k] = row[k];
      if (colours) colours[at + k] = Math.min(255, Math.max(0, Math.round(row[FIELD.red + k])));
      if (normals) normals[at + k] = row[FIELD.nx + k];
    }
    if (this.confidence) this.confidence[this.count] = row[FIELD.confidence];
    this.count++;
  }

  /** A polygon, as a fan of triangles. */
  addFace(indices: ArrayLike<number>, size = indices.length): void {
    for (let k = 2; k < size; k++) {
      if (this.corners === this.triangles.length) this.triangles = grown(this.triangles, 2 * this.corners);
      this.triangles[this.corners++] = indices[0];
      this.triangles[this.corners++] = indices[k - 1];
      this.triangles[this.corners++] = indices[k];
    }
  }

  finish(): PointFile {
    const trimmed = <T extends Growable>(array: T, length: number): T =>
      array.length === length ? array : (array.slice(0, length) as T);
    const positions = trimmed(this.positions, 3 * this.count);
    const normals = this.normals && trimmed(this.normals, 3 * this.count);
    const confidence = this.confidence && trimmed(this.confidence, this.count);
    const all: PointCloud = {
      positions,
      colours: this.colours && trimmed(this.colours, 3 * this.count),
      normals: normals && areDirections(normals) ? normals : undefined,
      // Other programs use the name for other things; only a weight in (0, 1] is ours.
      confidence: confidence?.every((value) => value > 0 && value <= 1) ? confidence : undefined,
    };
    const triangles = this.corners > 0 ? trimmed(this.triangles, this.corners) : undefined;
    if (triangles?.some((index) => index >= this.count))
      throw new InputError('a face refers to a point that it does not hold. Save it again');
    const finite = indicesWhere(this.count, (i) =>
      Number.isFinite(positions[3 * i] + positions[3 * i + 1] + positions[3 * i + 2]),
    );
    if (finite.length === this.count) return { cloud: all, triangles, skipped: 0 };
    const cloud = selectPoints(all, finite);
    return {
      cloud,
      triangles: triangles && renumber(triangles, finite, this.count),
      skipped: this.count - countOf(cloud),
    };
  }

  private grow(): void {
    checkPointCount(this.count + 1);
    const capacity = Math.min(LIMITS.points, 2 * this.count + 1);
    this.positions = grown(this.positions, 3 * capacity);
    this.colours &&= grown(this.colours, 3 * capacity);
    this.normals &&= grown(this.normals, 3 * capacity);
    this.confidence &&= grown(this.confidence, capacity);
  }
}

/** Scales each to unit length. False when any is missing, since then none can be relied on. */
function areDirections(normals: Float32Array): boolean {
  for (let i = 0; i < normals.length; i += 3) {
    const size = Math.sqrt(normals[i] ** 2 + normals[i + 1] ** 2 + normals[i + 2] ** 2);
    if (!(size > 0 && size < Infinity)) return false;
    if (Math.abs(size - 1) > 1e-4) for (let k = 0; k < 3; k++) normals[i + k] /= size;
  }
  return true;
}

function renumber(triangles: Uint32Array, kept: Uint32Array, count: number): Uint32Array {
  const placeOf = new Int32Array(count).fill(-1);
  for (let place = 0; place < kept.length; place++) placeOf[kept[place]] = place;
  const whole = (corner: number): boolean => [0, 1, 2].every((k) => placeOf[triangles[corner - (corner % 3) + k]] >= 0);
  return triangles.filter((_, corner) => whole(corner)).map((index) => placeOf[index]);
}
