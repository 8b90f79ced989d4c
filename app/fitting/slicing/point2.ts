import type { Point2 } from './contour.ts';

export const minus = (a: Point2, b: Point2): Point2 => [a[0] - b[0], a[1] - b[1]];
/** a + factor · b */
export const step = (a: Point2, b: Point2, factor: number): Point2 => [a[0] + factor * b[0], a[1] + factor * b[1]];
export const inner = (a: Point2, b: Point2): number => a[0] * b[0] + a[1] * b[1];
/** Positive when b points to the left of a. */
export const wedge = (a: Point2, b: Point2): number => a[0] * b[1] - a[1] * b[0];
export const apart = (a: Point2, b: Point2): number => Math.hypot(a[0] - b[0], a[1] - b[1]);
export const between = (a: Point2, b: Point2, share = 0.5): Point2 => step(a, minus(b, a), share);
export const rightOf = ([x, y]: Point2): Point2 => [y, -x];
/** Radians from a to b, in (-π, π]. */
export const turn = (a: Point2, b: Point2): number => Math.atan2(wedge(a, b), inner(a, b));

export function unit([x, y]: Point2): Point2 {
  const size = Math.hypot(x, y) || 1;
  return [x / size, y / size];
}

/** The point at `index` of a flat xy array. */
export const point2At = (flat: ArrayLike<number>, index: number): Point2 => [flat[2 * index], flat[2 * index + 1]];

export interface Rectangle {
  min: Point2;
  max: Point2;
}

/** Of a flat xy array. */
export function rectangleOf(flat: ArrayLike<number>): Rectangle {
  const min: Point2 = [Infinity, Infinity];
  const max: Point2 = [-Infinity, -Infinity];
  for (let i = 0; i < flat.length; i++) {
    if (flat[i] < min[i & 1]) min[i & 1] = flat[i];
    if (flat[i] > max[i & 1]) max[i & 1] = flat[i];
  }
  return { min, max };
}

export const diagonalOf = ({ min, max }: Rectangle): number => apart(min, max);
