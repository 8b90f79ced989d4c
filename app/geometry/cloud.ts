import { type Rigid, transformPositions } from './rigid.ts';
import type { Vec3 } from './vec3.ts';

export interface PointCloud {
  /** xyz per point, mm. Doubles, so that map coordinates keep their precision. */
  positions: Float64Array;
  /** rgb per point. */
  colours?: Uint8Array;
  /** Unit xyz per point, facing out of the object. */
  normals?: Float32Array;
  /** One per point, in (0, 1], in proportion to 1 / variance: the point's weight in a fit. */
  confidence?: Float32Array;
}

export interface Box {
  min: Vec3;
  max: Vec3;
}

export const countOf = (cloud: PointCloud): number => cloud.positions.length / 3;

export function boundsOf(positions: ArrayLike<number>): Box {
  const min: Vec3 = [Infinity, Infinity, Infinity];
  const max: Vec3 = [-Infinity, -Infinity, -Infinity];
  for (let i = 0; i < positions.length; i += 3) {
    for (let axis = 0; axis < 3; axis++) {
      const value = positions[i + axis];
      if (value < min[axis]) min[axis] = value;
      if (value > max[axis]) max[axis] = value;
    }
  }
  return { min, max };
}

type Column = Float64Array | Float32Array | Uint8Array;

const emptyLike = <T extends Column>(column: T, size: number): T =>
  new (column.constructor as new (size: number) => T)(size);

/** The rows of a flat array at `indices`, each `width` long. */
export function gather<T extends Column>(column: T, width: number, indices: ArrayLike<number>): T {
  const picked = emptyLike(column, width * indices.length);
  for (let i = 0; i < indices.length; i++) {
    for (let k = 0; k < width; k++) picked[width * i + k] = column[width * indices[i] + k];
  }
  return picked;
}

export function selectPoints(cloud: PointCloud, indices: ArrayLike<number>): PointCloud {
  return {
    positions: gather(cloud.positions, 3, indices),
    colours: cloud.colours && gather(cloud.colours, 3, indices),
    normals: cloud.normals && gather(cloud.normals, 3, indices),
    confidence: cloud.confidence && gather(cloud.confidence, 1, indices),
  };
}

export function indicesWhere(count: number, keep: (index: number) => boolean): Uint32Array {
  const indices = new Uint32Array(count);
  let kept = 0;
  for (let i = 0; i < count; i++) if (keep(i)) indices[kept++] = i;
  return indices.slice(0, kept);
}

export function filterPoints(cloud: PointCloud, keep: (index: number) => boolean): PointCloud {
  return selectPoints(cloud, indicesWhere(countOf(cloud), keep));
}

function joinColumns<T extends Column>(columns: (T | undefined)[]): T | undefined {
  const present = columns.filter((column) => column !== undefined);
  if (present.length === 0 || present.length < columns.length) return undefined;
  const joined = emptyLike(
    present[0],
    present.reduce((size, column) => size + column.length, 0),
  );
  let offset = 0;
  for (const column of present) {
    joined.set(column, offset);
    offset += column.length;
  }
  return joined;
}

/** An attribute survives only if every cloud has it. */
export function joinClouds(clouds: PointCloud[]): PointCloud {
  const parts = clouds.filter((cloud) => cloud.positions.length > 0);
  return {
    positions: joinColumns(parts.map((part) => part.positions)) ?? new Float64Array(),
    colours: joinColumns(parts.map((part) => part.colours)),
    normals: joinColumns(parts.map((part) => part.normals)),
    confidence: joinColumns(parts.map((part) => part.confidence)),
  };
}

export function transformCloud(pose: Rigid, cloud: PointCloud): PointCloud {
  const turn: Rigid = { rotation: pose.rotation, translation: [0, 0, 0] };
  const normals = cloud.normals && new Float32Array(transformPositions(turn, cloud.normals));
  return { ...cloud, positions: transformPositions(pose, cloud.positions), normals };
}
