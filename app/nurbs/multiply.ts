import { splineFromPieces, taylorOf } from './change-basis.ts';
import { commonKnots } from './edit-curve.ts';
import type { NurbsCurve } from './types.ts';

/**
 * The exact product of two polynomial splines on one domain, clamped and of the sum of their degrees. Coordinate k of the
 * result is coordinate `pairs[k][0]` of `a` times coordinate `pairs[k][1]` of `b`.
 */
export function multiplySplines(a: NurbsCurve, b: NurbsCurve, pairs: [number, number][]): NurbsCurve {
  const degree = a.degree + b.degree;
  const [taylorA, taylorB] = [taylorOf(a), taylorOf(b)];
  return splineFromPieces(degree, commonKnots([b, a], degree), pairs.length, (t) => {
    const [left, right] = [taylorA(t), taylorB(t)];
    const product = new Float64Array((degree + 1) * pairs.length);
    for (let i = 0; i <= a.degree; i++) {
      for (let j = 0; j <= b.degree; j++) {
        pairs.forEach(([ofA, ofB], k) => {
          product[(i + j) * pairs.length + k] += left[i * a.dimension + ofA] * right[j * b.dimension + ofB];
        });
      }
    }
    return product;
  });
}
