import { Basis } from './basis.ts';
import { fromHomogeneous, toHomogeneous } from './homogeneous.ts';
import { controlCount } from './knots.ts';
import type { NurbsCurve } from './types.ts';

/** A piecewise polynomial: its Taylor coefficients about t, by rising power, a whole point for each. */
export type TaylorAt = (t: number) => Float64Array;

/** Of a polynomial curve. */
export function taylorOf({ degree, knots, dimension, points }: NurbsCurve): TaylorAt {
  const basis = new Basis(knots, degree);
  return (t) => {
    const first = basis.evaluate(t, degree);
    const coefficients = new Float64Array((degree + 1) * dimension);
    for (let power = 0, factorial = 1; power <= degree; factorial *= ++power) {
      for (let j = 0; j <= degree; j++) {
        const share = basis.values[power * (degree + 1) + j] / factorial;
        for (let k = 0; k < dimension; k++)
          coefficients[power * dimension + k] += share * points[(first + j) * dimension + k];
      }
    }
    return coefficients;
  };
}

/** The middle of a wide and central span under control point i: the blossom extrapolates least from there. */
function anchorOf(knots: Float64Array, degree: number, i: number): number {
  let anchor = knots[degree];
  let least = Infinity;
  for (let span = Math.max(i, degree); span <= Math.min(i + degree, controlCount(knots, degree) - 1); span++) {
    const middle = (knots[span] + knots[span + 1]) / 2;
    const width = knots[span + 1] - knots[span];
    let growth = 1;
    for (let k = 1; k <= degree; k++) growth *= Math.max(1, (2 * Math.abs(knots[i + k] - middle)) / width);
    if (width > 0 && growth < least) [anchor, least] = [middle, growth];
  }
  return anchor;
}

/**
 * The B-spline form of a piecewise polynomial that this basis can hold. Each control point is the blossom of one piece
 * at that point's knots, so the result is exact: nothing is sampled or solved.
 */
export function splineFromPieces(
  degree: number,
  knots: Float64Array,
  dimension: number,
  taylorAt: TaylorAt,
): NurbsCurve {
  const count = controlCount(knots, degree);
  const points = new Float64Array(count * dimension);
  const symmetric = new Float64Array(degree + 1);
  for (let i = 0; i < count; i++) {
    const anchor = anchorOf(knots, degree, i);
    symmetric.fill(0)[0] = 1;
    for (let k = 1; k <= degree; k++) {
      for (let power = k; power > 0; power--) symmetric[power] += symmetric[power - 1] * (knots[i + k] - anchor);
    }
    const taylor = taylorAt(anchor);
    for (let power = 0, binomial = 1; power < taylor.length / dimension; binomial *= (degree - power) / ++power) {
      const share = symmetric[power] / binomial;
      for (let k = 0; k < dimension; k++) points[i * dimension + k] += share * taylor[power * dimension + k];
    }
  }
  return { degree, knots, dimension, points };
}

/** The same curve on a basis that contains its own over the new domain. */
export function changeBasis(curve: NurbsCurve, degree: number, knots: Float64Array): NurbsCurve {
  if (curve.weights) return fromHomogeneous(changeBasis(toHomogeneous(curve), degree, knots));
  return splineFromPieces(degree, knots, curve.dimension, taylorOf(curve));
}
