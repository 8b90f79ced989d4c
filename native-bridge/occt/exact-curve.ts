import type { Geom_BSplineCurve, Geom2d_BSplineCurve } from 'replicad-opencascadejs';
import { subCurve, withDomain } from '../../app/nurbs/edit-curve.ts';
import { clampedKnots } from '../../app/nurbs/knots.ts';
import { arcCurve } from '../../app/nurbs/primitives.ts';
import type { NurbsCurve } from '../../app/nurbs/types.ts';

/** A kernel curve as a NURBS over the same range, with the map from the kernel's parameter to ours. */
export interface ExactCurve {
  curve: NurbsCurve;
  ours(t: number): number;
}

export type PointAt = (t: number) => number[];
type Point = { X(): number; Y(): number; Z?(): number; delete(): void };

/** Frees the kernel's point. */
export function coordinatesOf(point: Point): number[] {
  const coordinates = point.Z ? [point.X(), point.Y(), point.Z()] : [point.X(), point.Y()];
  point.delete();
  return coordinates;
}

const unchanged = (t: number): number => t;

export function exactLine(pointAt: PointAt, from: number, to: number): ExactCurve {
  const points = Float64Array.from([from, to].flatMap(pointAt));
  return {
    curve: { degree: 1, knots: clampedKnots([from, to], 1), dimension: points.length / 2, points },
    ours: unchanged,
  };
}

/** Of a curve a + b cos t + c sin t in any dimension, which is an affine image of the unit circle. */
export function exactConic(pointAt: PointAt, from: number, to: number): ExactCurve {
  const { knots, weights = new Float64Array() } = withDomain(arcCurve([0, 0], 1, from, to - from), from, to);
  const half = (to - from) / (weights.length - 1);
  const controls = Array.from(weights, (weight, i) => {
    const on = pointAt(from + i * half);
    if (i % 2 === 0) return on;
    const [before, after] = [pointAt(from + (i - 1) * half), pointAt(from + (i + 1) * half)];
    return on.map((value, k) => value + (value - (before[k] + after[k]) / 2) / weight);
  });
  const ours = (t: number): number => {
    const middle = from + half * (2 * Math.floor((t - from) / (2 * half)) + 1);
    return middle + (half * Math.tan((t - middle) / 2)) / Math.tan(half / 2);
  };
  const points = Float64Array.from(controls.flat());
  return { curve: { degree: 2, knots, dimension: controls[0].length, points, weights }, ours };
}

/** The knot vector from the kernel's distinct knots, which count from 1. */
export function knotsOf(count: number, knot: (i: number) => number, repeats: (i: number) => number): Float64Array {
  return Float64Array.from(Array.from({ length: count }, (_, i) => new Array(repeats(i + 1)).fill(knot(i + 1))).flat());
}

/** It changes `spline`, so pass a copy. */
export function exactSpline(spline: Geom_BSplineCurve | Geom2d_BSplineCurve, from: number, to: number): ExactCurve {
  if (spline.IsPeriodic()) spline.Segment(from, Math.min(to, from + spline.Period()), 1e-12);
  const indices = Array.from({ length: spline.NbPoles() }, (_, i) => i + 1);
  const points = Float64Array.from(indices.flatMap((i) => coordinatesOf(spline.Pole(i))));
  const whole: NurbsCurve = {
    degree: spline.Degree(),
    knots: knotsOf(
      spline.NbKnots(),
      (i) => spline.Knot(i),
      (i) => spline.Multiplicity(i),
    ),
    dimension: points.length / indices.length,
    points,
    weights: spline.IsRational() ? Float64Array.from(indices, (i) => spline.Weight(i)) : undefined,
  };
  const curve = subCurve(whole, Math.max(from, spline.FirstParameter()), Math.min(to, spline.LastParameter()));
  return { curve, ours: unchanged };
}
