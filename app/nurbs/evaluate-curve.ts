import { Basis } from './basis.ts';
import { domainOf, type Interval } from './knots.ts';
import type { NurbsCurve } from './types.ts';

/** Evaluates one curve without allocating. It reads the curve's points and weights afresh on every call. */
export class CurveEvaluator {
  /** After `evaluate`: the point, then its first and second derivatives, `dimension` numbers each. */
  readonly values: Float64Array;
  readonly domain: Interval;
  private readonly basis: Basis;

  constructor(readonly curve: NurbsCurve) {
    this.values = new Float64Array(3 * curve.dimension);
    this.domain = domainOf(curve.knots, curve.degree);
    this.basis = new Basis(curve.knots, curve.degree);
  }

  /** Returns `values`, which the next call overwrites. */
  evaluate(t: number): Float64Array {
    const { values } = this;
    const { degree, dimension, points, weights } = this.curve;
    const first = this.basis.evaluate(t);
    const basis = this.basis.values;
    const size = degree + 1;
    let w = 0;
    let dw = 0;
    let ddw = 0;
    for (let k = 0; k < values.length; k++) values[k] = 0;
    for (let j = 0; j < size; j++) {
      const weight = weights ? weights[first + j] : 1;
      const b = basis[j] * weight;
      const db = basis[size + j] * weight;
      const ddb = basis[2 * size + j] * weight;
      w += b;
      dw += db;
      ddw += ddb;
      for (let k = 0; k < dimension; k++) {
        const coordinate = points[(first + j) * dimension + k];
        values[k] += b * coordinate;
        values[dimension + k] += db * coordinate;
        values[2 * dimension + k] += ddb * coordinate;
      }
    }
    if (!weights) return values;
    for (let k = 0; k < dimension; k++) {
      values[k] /= w;
      values[dimension + k] = (values[dimension + k] - dw * values[k]) / w;
      values[2 * dimension + k] = (values[2 * dimension + k] - 2 * dw * values[dimension + k] - ddw * values[k]) / w;
    }
    return values;
  }

  /** A copy of the point at t. */
  point(t: number): number[] {
    return Array.from(this.evaluate(t).subarray(0, this.curve.dimension));
  }
}

/** The points at `parameters`, flat. */
export function curvePoints(curve: NurbsCurve, parameters: ArrayLike<number>): Float64Array {
  const evaluator = new CurveEvaluator(curve);
  const { dimension } = curve;
  const points = new Float64Array(parameters.length * dimension);
  for (let i = 0; i < parameters.length; i++) {
    const values = evaluator.evaluate(parameters[i]);
    for (let k = 0; k < dimension; k++) points[i * dimension + k] = values[k];
  }
  return points;
}

/** Whether the curve ends where it starts. */
export function isClosedCurve(curve: NurbsCurve): boolean {
  const { dimension, points } = curve;
  const ends = curvePoints(curve, domainOf(curve.knots, curve.degree));
  const extent = points.reduce((most, value, i) => Math.max(most, Math.abs(value - points[i % dimension])), 0);
  return ends.subarray(0, dimension).every((value, k) => Math.abs(value - ends[dimension + k]) <= 1e-9 * extent);
}
