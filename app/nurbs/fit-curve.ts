import { Basis } from './basis.ts';
import { periodicCurve } from './edit-curve.ts';
import { clampedKnots, controlCount, grevilleOf, periodicKnots, wrapInto } from './knots.ts';
import { bandProfile, SkylineEquations } from './skyline.ts';
import type { NurbsCurve } from './types.ts';

export type Spacing = 'uniform' | 'chord' | 'centripetal';

const SPACING_POWERS: Record<Spacing, number> = { uniform: 0, chord: 1, centripetal: 0.5 };

/**
 * A rising parameter in [0, 1] for each ordered point. A closed run does not repeat its first point, and would reach 1
 * on coming back to it. Points that all coincide, as at a pole, are spaced evenly.
 */
export function parametersOf(points: Float64Array, dimension: number, spacing: Spacing, closed = false): Float64Array {
  const count = points.length / dimension;
  const along = new Float64Array(closed ? count + 1 : count);
  for (let i = 1; i < along.length; i++) {
    let squared = 0;
    for (let k = 0; k < dimension; k++)
      squared += (points[(i % count) * dimension + k] - points[(i - 1) * dimension + k]) ** 2;
    along[i] = along[i - 1] + Math.sqrt(squared) ** SPACING_POWERS[spacing];
  }
  const total = along[along.length - 1];
  return along.slice(0, count).map((value, i) => (total > 0 ? value / total : i / Math.max(1, along.length - 1)));
}

export interface CurveFitOptions {
  degree: number;
  /** Ascending, with both ends of the domain; see `evenBreaks` and `averagedBreaks`. */
  breaks: ArrayLike<number>;
  /** Gives the periodic form; `clampCurve` makes it fit for export. */
  closed?: boolean;
  /** One per point. */
  confidence?: ArrayLike<number>;
  /** Fixed weights of a rational curve, one per distinct control point. */
  weights?: Float64Array;
  /** The stiffness of the control polygon, against the data's mean pull on a control point. It bridges empty spans. */
  smoothing?: number;
  /** An open curve starts at the first point and ends at the last. */
  pinEnds?: boolean;
}

const PIN = 1e12;

/** Asks each control point to lie on the line between its neighbours. */
function stiffen(equations: SkylineEquations, greville: Float64Array, size: number, stiffness: number): void {
  const closed = size < greville.length;
  const zero = new Float64Array(equations.width);
  const period = closed ? greville[size] - greville[0] : 0;
  const place = (i: number): number => greville[i % size] + period * Math.floor(i / size);
  for (let i = 0; i < (closed ? size : size - 2); i++) {
    const share = (place(i + 1) - place(i)) / (place(i + 2) - place(i));
    equations.add([i, (i + 1) % size, (i + 2) % size], [2 - 2 * share, -2, 2 * share], 3, zero, stiffness);
  }
}

/** The curve that comes closest, in least squares, to each point at its parameter. The points need no order. */
export function fitCurve(
  points: Float64Array,
  dimension: number,
  parameters: ArrayLike<number>,
  options: CurveFitOptions,
): NurbsCurve {
  const { degree, breaks, closed = false, confidence, weights, smoothing = 1e-8, pinEnds = false } = options;
  const knots = (closed ? periodicKnots : clampedKnots)(breaks, degree);
  const size = controlCount(knots, degree) - (closed ? degree : 0);
  const equations = new SkylineEquations(bandProfile(size, Math.max(2, degree), closed), dimension);
  const basis = new Basis(knots, degree);
  const unknowns = new Int32Array(degree + 1);
  const target = new Float64Array(dimension);
  let pull = 0;
  for (let i = 0; i < parameters.length; i++) {
    const first = basis.evaluate(
      closed ? wrapInto(parameters[i], breaks[0], breaks[breaks.length - 1]) : parameters[i],
    );
    for (let j = 0; j <= degree; j++) unknowns[j] = (first + j) % size;
    if (weights) makeRational(basis.values, unknowns, weights);
    for (let k = 0; k < dimension; k++) target[k] = points[i * dimension + k];
    const weight = confidence ? confidence[i] : 1;
    equations.add(unknowns, basis.values, degree + 1, target, weight);
    pull += weight / size;
  }
  if (smoothing > 0) stiffen(equations, grevilleOf(knots, degree), size, smoothing * pull);
  if (pinEnds && !closed) {
    equations.add([0], [1], 1, points, PIN * pull);
    equations.add([size - 1], [1], 1, points.subarray(-dimension), PIN * pull);
  }
  const solved = equations.solve();
  if (!solved) throw new RangeError(`${parameters.length} points do not determine ${size} control points.`);
  return closed
    ? periodicCurve(degree, breaks, dimension, solved, weights)
    : { degree, knots, dimension, points: solved, weights };
}

function makeRational(values: Float64Array, unknowns: Int32Array, weights: Float64Array): void {
  let sum = 0;
  for (let j = 0; j < unknowns.length; j++) sum += values[j] * weights[unknowns[j]];
  for (let j = 0; j < unknowns.length; j++) values[j] *= weights[unknowns[j]] / sum;
}

/** Breaks on which exactly one spline passes through points at these parameters. */
export function interpolationBreaks(parameters: ArrayLike<number>, degree: number, closed = false): number[] {
  const t = Array.from(parameters);
  if (closed && degree % 2) return [...t, t[0] + 1];
  if (closed) {
    const between = t.map((value, i) => (value + (t[i + 1] ?? t[0] + 1)) / 2);
    return [between[t.length - 1] - 1, ...between];
  }
  const meanFrom = (i: number): number => t.slice(i, i + degree).reduce((sum, value) => sum + value) / degree;
  return [t[0], ...Array.from({ length: t.length - degree - 1 }, (_, i) => meanFrom(i + 1)), t[t.length - 1]];
}

export interface InterpolationOptions {
  /** 3 by default; lowered when there are too few points. */
  degree?: number;
  closed?: boolean;
  /** Strictly rising, with a period of 1 when closed; by chord length when absent. */
  parameters?: ArrayLike<number>;
}

/** The curve through ordered, distinct points. */
export function interpolateCurve(
  points: Float64Array,
  dimension: number,
  options: InterpolationOptions = {},
): NurbsCurve {
  const { closed = false, parameters = parametersOf(points, dimension, 'chord', closed) } = options;
  const degree = Math.min(options.degree ?? 3, parameters.length - 1);
  const breaks = interpolationBreaks(parameters, degree, closed);
  return fitCurve(points, dimension, parameters, { degree, breaks, closed, smoothing: 0 });
}
