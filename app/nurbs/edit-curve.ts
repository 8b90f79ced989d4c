import { gather } from '../geometry/cloud.ts';
import { changeBasis } from './change-basis.ts';
import { isClosedCurve } from './evaluate-curve.ts';
import { breaksOf, clampedKnots, controlCount, domainOf, isClamped, multiplicityOf, periodicKnots } from './knots.ts';
import type { NurbsCurve } from './types.ts';

/** Knots closer than this share of the domain are the same knot. */
const SAME_KNOT = 1e-11;

const ascending = (a: number, b: number): number => a - b;

/** The knots of the domain with their repeats, both ends included. */
const domainKnots = ({ knots, degree }: NurbsCurve): number[] => [...knots.subarray(degree, knots.length - degree)];

/** t, or the knot that differs from it only by rounding. */
function snap(knots: ArrayLike<number> & Iterable<number>, t: number): number {
  const slack = SAME_KNOT * (knots[knots.length - 1] - knots[0]);
  for (const knot of knots) if (Math.abs(knot - t) <= slack) return knot;
  return t;
}

/** The same shape with more knots, each strictly inside the domain. A periodic curve stays periodic. */
export function insertKnots(curve: NurbsCurve, added: ArrayLike<number>): NurbsCurve {
  const { degree, knots } = curve;
  const breaks = [...domainKnots(curve), ...Array.from(added, (t) => snap(knots, t))].sort(ascending);
  return changeBasis(curve, degree, (isClamped(knots, degree) ? clampedKnots : periodicKnots)(breaks, degree));
}

/** The part between two parameters, clamped and on the same parameters. */
export function subCurve(curve: NurbsCurve, from: number, to: number): NurbsCurve {
  const [start, end] = [snap(curve.knots, from), snap(curve.knots, to)];
  const inner = curve.knots.filter((t) => t > start && t < end);
  return changeBasis(curve, curve.degree, clampedKnots([start, ...inner, end], curve.degree));
}

/** The same shape with clamped knots, as CAD importers want it. */
export function clampCurve(curve: NurbsCurve): NurbsCurve {
  if (isClamped(curve.knots, curve.degree)) return curve;
  const clamped = subCurve(curve, ...domainOf(curve.knots, curve.degree));
  return isClosedCurve(curve) ? sealSeam(clamped) : clamped;
}

/** Makes a closed, clamped curve end on its very first numbers. OpenCASCADE loses a seam whose weights differ by a bit. */
export function sealSeam(curve: NurbsCurve): NurbsCurve {
  const { dimension, points, weights } = curve;
  return {
    ...curve,
    points: points.slice().copyWithin(-dimension, 0, dimension),
    weights: weights?.with(-1, weights[0]),
  };
}

/** The periodic form of a closed curve that is as smooth at its seam as at a simple knot. */
export function unclampCurve(curve: NurbsCurve): NurbsCurve {
  return changeBasis(curve, curve.degree, periodicKnots(domainKnots(curve), curve.degree));
}

/** A periodic curve from its distinct control points, one for each span of `breaks`. */
export function periodicCurve(
  degree: number,
  breaks: ArrayLike<number>,
  dimension: number,
  points: Float64Array,
  weights?: Float64Array,
): NurbsCurve {
  const spans = breaks.length - 1;
  const order = Array.from({ length: spans + degree }, (_, i) => i % spans);
  const knots = periodicKnots(breaks, degree);
  return {
    degree,
    knots,
    dimension,
    points: gather(points, dimension, order),
    weights: weights && gather(weights, 1, order),
  };
}

/** The clamped knots of least size that hold every one of these splines at `degree`. They share a domain. */
export function commonKnots(splines: Pick<NurbsCurve, 'degree' | 'knots'>[], degree: number): Float64Array {
  const [start, end] = domainOf(splines[0].knots, splines[0].degree);
  const repeats = new Map<number, number>();
  for (const spline of splines) {
    const known = [start, ...repeats.keys(), end];
    for (const t of breaksOf(spline.knots, spline.degree).slice(1, -1)) {
      const knot = snap(known, t);
      repeats.set(knot, Math.max(repeats.get(knot) ?? 0, multiplicityOf(spline.knots, t) + degree - spline.degree));
    }
  }
  const inner = [...repeats].flatMap(([knot, times]) => new Array<number>(times).fill(knot));
  return clampedKnots([start, ...inner.sort(ascending), end], degree);
}

/** The same shape at a higher degree, clamped. */
export function elevateDegree(curve: NurbsCurve, degree: number): NurbsCurve {
  if (degree < curve.degree) throw new RangeError(`Cannot elevate degree ${curve.degree} to ${degree}.`);
  return degree === curve.degree ? clampCurve(curve) : changeBasis(curve, degree, commonKnots([curve], degree));
}

/** The same shape over another domain. */
export function withDomain(curve: NurbsCurve, start: number, end: number): NurbsCurve {
  const [from, to] = domainOf(curve.knots, curve.degree);
  return {
    ...curve,
    knots: curve.knots.map((t) => (t === to ? end : start + ((t - from) / (to - from)) * (end - start))),
  };
}

/** The same shapes with one degree and one clamped knot vector, on [0, 1]. */
export function makeCompatible(curves: NurbsCurve[]): NurbsCurve[] {
  const scaled = curves.map((curve) => withDomain(curve, 0, 1));
  const degree = Math.max(...curves.map((curve) => curve.degree));
  const knots = commonKnots(scaled, degree);
  return scaled.map((curve) => changeBasis(curve, degree, knots));
}

/** Run backwards over the same domain. */
export function reverseCurve(curve: NurbsCurve): NurbsCurve {
  const { degree, knots, dimension, points, weights } = curve;
  const [start, end] = domainOf(knots, degree);
  const count = controlCount(knots, degree);
  const order = Array.from({ length: count }, (_, i) => count - 1 - i);
  return {
    ...curve,
    knots: knots.toReversed().map((t) => (t === start ? end : start + (end - t))),
    points: gather(points, dimension, order),
    weights: weights?.toReversed(),
  };
}

/** One clamped curve from several that meet end to start. Each keeps the length of its domain. */
export function joinCurves(curves: NurbsCurve[]): NurbsCurve {
  const degree = Math.max(...curves.map((curve) => curve.degree));
  const { dimension } = curves[0];
  const [head, ...rest] = curves.map((curve) => elevateDegree(curve, degree));
  const weightsOf = (curve: NurbsCurve): number[] =>
    Array.from({ length: curve.points.length / dimension }, (_, i) => curve.weights?.[i] ?? 1);
  const [knots, points, weights] = [[...head.knots], [...head.points], weightsOf(head)];
  for (const curve of rest) {
    const shift = knots.splice(-1)[0] - curve.knots[0];
    const own = weightsOf(curve);
    const factor = weights[weights.length - 1] / own[0];
    knots.push(...curve.knots.subarray(degree + 1).map((t) => t + shift));
    points.push(...curve.points.subarray(dimension));
    weights.push(...own.slice(1).map((weight) => weight * factor));
  }
  return {
    degree,
    knots: Float64Array.from(knots),
    dimension,
    points: Float64Array.from(points),
    weights: curves.some((curve) => curve.weights) ? Float64Array.from(weights) : undefined,
  };
}
