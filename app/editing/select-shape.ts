import { indicesWhere } from '../geometry/cloud.ts';
import { principalAxes } from '../geometry/principal-axes.ts';
import { dot, type Plane, type Vec3 } from '../geometry/vec3.ts';
import { type Mask, maskWhere } from './mask.ts';

/** Upright, about the axis through (x, y). */
export interface Cylinder {
  x: number;
  y: number;
  radius: number;
  bottom: number;
  top: number;
}

export function heightAbove({ normal, distance }: Plane, positions: Float64Array, i: number): number {
  return normal[0] * positions[3 * i] + normal[1] * positions[3 * i + 1] + normal[2] * positions[3 * i + 2] - distance;
}

export function selectOutsideCylinder(positions: Float64Array, { x, y, radius, bottom, top }: Cylinder): Mask {
  return maskWhere(positions.length / 3, (i) => {
    const z = positions[3 * i + 2];
    return z < bottom || z > top || (positions[3 * i] - x) ** 2 + (positions[3 * i + 1] - y) ** 2 > radius * radius;
  });
}

/** The points on the side that the normal leaves. */
export function selectBelowPlane(positions: Float64Array, plane: Plane): Mask {
  return maskWhere(positions.length / 3, (i) => heightAbove(plane, positions, i) < 0);
}

export function selectNearPlane(positions: Float64Array, plane: Plane, reach: number): Mask {
  return maskWhere(positions.length / 3, (i) => Math.abs(heightAbove(plane, positions, i)) <= reach);
}

export function planeThrough(positions: Float64Array, indices: ArrayLike<number>, count?: number): Plane {
  const { centroid, axes } = principalAxes(positions, indices, count);
  return { normal: axes[2], distance: dot(axes[2], centroid) };
}

/** The flat face around `seed`. Its patch doubles in size each round, so a small first tilt is never carried far. */
export function growPlane(positions: Float64Array, seed: Vec3, reach: number): Plane {
  const count = positions.length / 3;
  const squared = Float64Array.from(
    { length: count },
    (_, i) =>
      (positions[3 * i] - seed[0]) ** 2 + (positions[3 * i + 1] - seed[1]) ** 2 + (positions[3 * i + 2] - seed[2]) ** 2,
  );
  const sorted = squared.toSorted();
  const first = Math.max(sorted[Math.min(count - 1, 30)], 9 * reach * reach, sorted[count - 1] * 1e-8, Number.EPSILON);
  let plane = planeThrough(
    positions,
    indicesWhere(count, (i) => squared[i] <= first),
  );
  for (let limit = 4 * first; limit < 16 * sorted[count - 1]; limit *= 4) {
    const near = indicesWhere(count, (i) => squared[i] <= limit && Math.abs(heightAbove(plane, positions, i)) <= reach);
    if (near.length >= 3) plane = planeThrough(positions, near);
  }
  return plane;
}
