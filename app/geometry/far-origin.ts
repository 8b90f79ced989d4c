import { boundsOf } from './cloud.ts';
import { add, distance, length, scale, type Vec3 } from './vec3.ts';

export const sizeOf = (positions: ArrayLike<number>): number => {
  const { min, max } = boundsOf(positions);
  return distance(min, max);
};

export const middleOf = (positions: ArrayLike<number>): Vec3 => {
  const { min, max } = boundsOf(positions);
  return scale(add(min, max), 0.5);
};

/**
 * A round point among positions that lie so far out, as map coordinates do, that single precision would blur their
 * shape. Undefined for positions near the origin.
 */
export function farOrigin(positions: ArrayLike<number>): Vec3 | undefined {
  const middle = middleOf(positions);
  if (length(middle) < Math.max(5000, 10 * sizeOf(positions))) return undefined;
  return middle.map((value) => 100 * Math.round(value / 100)) as Vec3;
}

export const relativeTo = (origin: Vec3, positions: Float64Array): Float64Array =>
  positions.map((value, i) => value - origin[i % 3]);
