import { add, addScaled, type Vec3 } from '../geometry/vec3.ts';
import { makeCompatible } from './edit-curve.ts';
import { swapDirections } from './homogeneous.ts';
import { clampedKnots, controlCount, evenBreaks, uniformKnots } from './knots.ts';
import { mapCurve } from './transform.ts';
import type { NurbsCurve, NurbsSurface } from './types.ts';

/** Straight from point to point, in any dimension, on [0, 1]. */
export function polylineCurve(points: number[][]): NurbsCurve {
  const knots = uniformKnots(points.length, 1);
  return { degree: 1, knots, dimension: points[0].length, points: Float64Array.from(points.flat()) };
}

export const lineCurve = (from: number[], to: number[]): NurbsCurve => polylineCurve([from, to]);

/** An exact plane arc on [0, 1], in equal pieces of at most a quarter turn. Radians; a negative sweep is clockwise. */
export function arcCurve(centre: ArrayLike<number>, radius: number, start: number, sweep: number): NurbsCurve {
  const pieces = Math.max(1, Math.ceil(Math.abs(sweep) / (Math.PI / 2) - 1e-9));
  const half = sweep / (2 * pieces);
  const weights = Float64Array.from({ length: 2 * pieces + 1 }, (_, i) => (i % 2 ? Math.cos(half) : 1));
  const points = new Float64Array(2 * weights.length);
  weights.forEach((weight, i) => {
    points[2 * i] = centre[0] + (radius * Math.cos(start + i * half)) / weight;
    points[2 * i + 1] = centre[1] + (radius * Math.sin(start + i * half)) / weight;
  });
  if (Math.abs(sweep) === 2 * Math.PI) points.copyWithin(points.length - 2, 0, 2);
  const doubled = evenBreaks(pieces).flatMap((t) => [t, t]);
  return { degree: 2, knots: clampedKnots(doubled.slice(1, -1), 2), dimension: 2, points, weights };
}

/** In a plane, anticlockwise from the x axis. */
export const circleCurve = (centre: ArrayLike<number>, radius: number): NurbsCurve =>
  arcCurve(centre, radius, 0, 2 * Math.PI);

/** The surface whose j-th row of control points along u is that of `rows[j]`. The rows share degree and knots. */
export function surfaceFromRows(rows: NurbsCurve[], degreeV: number, knotsV: Float64Array): NurbsSurface {
  const { degree, knots } = rows[0];
  const count = controlCount(knots, degree);
  const points = new Float64Array(3 * count * rows.length);
  const weights = rows.some((row) => row.weights) ? new Float64Array(count * rows.length).fill(1) : undefined;
  rows.forEach((row, j) => {
    points.set(row.points, 3 * count * j);
    if (row.weights) weights?.set(row.weights, count * j);
  });
  return swapDirections({
    degreeU: degreeV,
    degreeV: degree,
    countU: rows.length,
    countV: count,
    knotsU: knotsV,
    knotsV: knots,
    points,
    weights,
  });
}

/** u runs along the space curves, v straight from the first to the second. */
export const ruledSurface = (from: NurbsCurve, to: NurbsCurve): NurbsSurface =>
  surfaceFromRows(makeCompatible([from, to]), 1, uniformKnots(2, 1));

/** u runs along the space curve, v along `offset`. */
export function extrudedSurface(curve: NurbsCurve, offset: Vec3): NurbsSurface {
  const moved = mapCurve(curve, ([x, y, z]) => add([x, y, z], offset));
  return surfaceFromRows([curve, moved], 1, uniformKnots(2, 1));
}

/** origin + u · x + v · y over the given ranges, so that trimming loops can be drawn in the plane's own coordinates. */
export function planeSurface(origin: Vec3, x: Vec3, y: Vec3, rangeU: number[], rangeV: number[]): NurbsSurface {
  const corners = rangeU.flatMap((u) => rangeV.flatMap((v) => addScaled(addScaled(origin, x, u), y, v)));
  const [knotsU, knotsV] = [clampedKnots(rangeU, 1), clampedKnots(rangeV, 1)];
  return { degreeU: 1, degreeV: 1, countU: 2, countV: 2, knotsU, knotsV, points: Float64Array.from(corners) };
}

/**
 * Turns a plane profile of (radius, height) about the z axis: u runs round, v along the profile. The normal points away
 * from the axis where the profile rises. Radians.
 */
export function revolvedSurface(profile: NurbsCurve, start = 0, sweep: number = 2 * Math.PI): NurbsSurface {
  const arc = arcCurve([0, 0], 1, start, sweep);
  const rows = Array.from({ length: profile.points.length / 2 }, (_, j) => {
    const [radius, height] = profile.points.subarray(2 * j);
    const row = mapCurve(arc, ([x, y]) => [radius * x, radius * y, height]);
    return { ...row, weights: arc.weights?.map((weight) => weight * (profile.weights?.[j] ?? 1)) };
  });
  return surfaceFromRows(rows, profile.degree, profile.knots);
}
