import { addScaled, dot, type Vec3 } from '../../geometry/vec3.ts';
import { evenBreaks, findSpan } from '../../nurbs/knots.ts';
import { trustOf } from '../radial/residuals.ts';
import type { BaseSurface } from './base-surface.ts';
import type { Cut } from './cuts.ts';

/** A span with fewer points than this is made up to it from the base curve, so that it cannot follow the noise. */
const POINTS_PER_SPAN = 30;

/** The points of one section. */
export interface Slice {
  points: number[];
  /** Each point's place on the base curve, which is its order. */
  places: number[];
  weights: number[];
}

/** The point of the base curve at v, moved outward; on the operator's plane where there is one. */
export function pointOnCut(base: BaseSurface, { uAt, plane }: Cut, v: number, outward = 0): Vec3 {
  const point = base.point(uAt(v), v, outward);
  return plane ? addScaled(point, plane.normal, plane.distance - dot(point, plane.normal)) : point;
}

function nearestCut(cuts: Cut[], u: number, v: number): number {
  let [low, high] = [0, cuts.length - 1];
  while (high - low > 1) {
    const middle = (low + high) >>> 1;
    if (u < cuts[middle].uAt(v)) high = middle;
    else low = middle;
  }
  return u - cuts[low].uAt(v) < cuts[high].uAt(v) - u ? low : high;
}

/**
 * Gives each point to its nearest section. It slides there along the base surface, not straight across, so a thick slice
 * of a sloping wall is as sharp as a thin one.
 */
export function slicePoints(base: BaseSurface, cuts: Cut[], thicknessMm = Infinity): Slice[] {
  const { chart, samples, fit } = base;
  const slices = cuts.map((): Slice => ({ points: [], places: [], weights: [] }));
  samples.u.forEach((u, i) => {
    const v = samples.v[i];
    const nearest = nearestCut(cuts, u, v);
    const cut = cuts[nearest];
    if (cut.role !== 'section' || 2 * Math.abs(u - cut.uAt(v)) * chart.alongRate(u, samples.radius[i]) > thicknessMm)
      return;
    slices[nearest].points.push(...pointOnCut(base, cut, v, fit.distances[i] / fit.facing[i]));
    slices[nearest].places.push(v);
    slices[nearest].weights.push(
      samples.confidence[i] * fit.facing[i] ** 2 * trustOf(fit.distances[i], fit.scaleMm) ** 2,
    );
  });
  return slices;
}

/** Adds points of the base curve to the slice, the heavier where it has few of its own. */
export function fillSlice(slice: Slice, base: BaseSurface, cut: Cut, breaks: number[], degree: number): void {
  const knots = Float64Array.from(breaks);
  const held = new Float64Array(breaks.length - 1);
  slice.places.forEach((v, i) => {
    held[findSpan(knots, 0, v)] += slice.weights[i];
  });
  const perSpan = Math.max(degree + 1, Math.ceil(160 / held.length));
  held.forEach((weight, span) => {
    for (const v of evenBreaks(2 * perSpan, breaks[span], breaks[span + 1]).filter((_, i) => i % 2)) {
      slice.points.push(...pointOnCut(base, cut, v));
      slice.places.push(v);
      slice.weights.push(Math.max(1, POINTS_PER_SPAN - weight) / perSpan);
    }
  });
}
