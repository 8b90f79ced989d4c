import { SurfaceEvaluator } from '../../nurbs/evaluate-surface.ts';
import { isoCurve } from '../../nurbs/edit-surface.ts';
import { subCurve } from '../../nurbs/edit-curve.ts';
import { fitCurve } from '../../nurbs/fit-curve.ts';
import { clampedKnots, evenBreaks, grevilleOf } from '../../nurbs/knots.ts';
import type { NurbsCurve, NurbsSurface } from '../../nurbs/types.ts';
import type { Model } from '../model.ts';
import type { Network } from './network.ts';

const ROUNDS = 6;
/** The surface follows the patches within this share of the tolerance. */
const FIDELITY = 0.2;

function transposed(values: Float64Array, rows: number): Float64Array {
  const columns = values.length / rows;
  return values.map((_, k) => values[(k % rows) * columns + Math.floor(k / rows)]);
}

/** The bicubic over (x, y) that meets the network at the Greville points of these breaks. */
function interpolate(network: Network, breaks: number[][]): NurbsSurface {
  const [knotsU, knotsV] = breaks.map((own) => clampedKnots(own, 3));
  const [xs, ys] = [grevilleOf(knotsU, 3), grevilleOf(knotsV, 3)];
  const [countU, countV] = [xs.length, ys.length];
  const heights = Float64Array.from({ length: countU * countV }, (_, k) => network.heightAt(xs[Math.floor(k / countV)], ys[k % countV]));
  const alongU = fitCurve(heights, countV, xs, { degree: 3, breaks: breaks[0], smoothing: 0 }).points;
  const alongV = fitCurve(transposed(alongU, countU), countU, ys, { degree: 3, breaks: breaks[1], smoothing: 0 }).points;
  const points = new Float64Array(3 * heights.length);
  for (let k = 0; k < heights.length; k++) points.set([xs[Math.floor(k / countV)], ys[k % countV], alongV[(k % countV) * countU + Math.floor(k / countV)]], 3 * k);
  return { degreeU: 3, degreeV: 3, countU, countV, knotsU, knotsV, points };
}

const middlesOf = (breaks: number[]): number[] => breaks.slice(1).map((end, i) => (end + breaks[i]) / 2);

/** The spans of one direction in whose middle the surface strays further than `allowed`, at any break of the other. */
function strayingSpans(network: Network, surface: NurbsSurface, breaks: number[][], axis: number, allowed: number): number[] {
  const evaluator = new SurfaceEvaluator(surface);
  const miss = (x: number, y: number): number => Math.abs(evaluator.evaluate(x, y, 0)[2] - network.heightAt(x, y));
  return middlesOf(breaks[axis]).filter((middle) => breaks[1 - axis].some((other) => (axis === 0 ? miss(middle, other) : miss(other, middle)) > allowed));
}

/**
 * The patches as one C2 bicubic, whose parameters are x and y. Their exact form would be thousands of quintic faces,
 * which no one could work with in CAD.
 */
export function networkSurface(network: Network): NurbsSurface {
  const { width, depth, spacing, toleranceMm } = network.plan;
  let breaks = [width, depth].map((length) => evenBreaks(2 * Math.max(1, Math.round(length / spacing)), 0, length));
  for (let round = 1; ; round++) {
    const surface = interpolate(network, breaks);
    const added = [0, 1].map((axis) => (round < ROUNDS ? strayingSpans(network, surface, breaks, axis, FIDELITY * toleranceMm) : []));
    if (added.flat().length === 0) return surface;
    breaks = breaks.map((own, axis) => [...own, ...added[axis]].sort((a, b) => a - b));
  }
}

function linesOn(surface: NurbsSurface, { lines }: Network): NurbsCurve[] {
  return lines.map(({ from, to }) => {
    const axis = from[1] === to[1] ? 0 : 1;
    const whole = isoCurve(surface, axis === 0 ? 'v' : 'u', from[1 - axis]);
    return subCurve(whole, Math.min(from[axis], to[axis]), Math.min(Math.max(from[axis], to[axis]), whole.knots[whole.knots.length - 1]));
  });
}

/** In the network's own frame, with its measuring lines as the curves. */
export function networkModel(network: Network): Model {
  const surface = networkSurface(network);
  return { faces: [{ surface }], solid: false, curves: linesOn(surface, network) };
}
