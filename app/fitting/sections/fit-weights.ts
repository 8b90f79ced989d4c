import { CholeskyDecomposition, Matrix } from 'ml-matrix';
import { mean } from '../../geometry/statistics.ts';
import { Basis } from '../../nurbs/basis.ts';
import { knotsOfAxis, type SplineAxis, sizeOfAxis } from '../radial/radius-net.ts';

/** The largest weight over the least. Beyond it a curve's speed varies too much for other programs' comfort. */
const MOST_RATIO = 10;

export interface ParameterisedPoints {
  points: Float64Array;
  parameters: Float64Array;
  confidence: number[];
}

/** Dimas et al.'s matrix M of equation 16: wᵀ M w is the error that is left once the control points suit the weights w. */
function errorMatrix({ points, parameters, confidence }: ParameterisedPoints, axis: SplineAxis): Matrix {
  const size = sizeOfAxis(axis);
  const basis = new Basis(knotsOfAxis(axis), axis.degree);
  // Nᵀ Q N for Q = x, y and z; then for Q = 1 and Q = x² + y² + z².
  const sums = [0, 1, 2, 3, 4].map(() => new Float64Array(size * size));
  parameters.forEach((t, i) => {
    const first = basis.evaluate(t);
    const [x, y, z] = points.subarray(3 * i, 3 * i + 3);
    const factors = [x, y, z, 1, x * x + y * y + z * z];
    for (let a = 0; a <= axis.degree; a++) {
      for (let b = 0; b <= axis.degree; b++) {
        const at = ((first + a) % size) * size + ((first + b) % size);
        for (let k = 0; k < 5; k++) sums[k][at] += confidence[i] * basis.values[a] * basis.values[b] * factors[k];
      }
    }
  });
  const [x, y, z, plain, squares] = sums.map((sum) => Matrix.from1DArray(size, size, Array.from(sum)));
  const normal = choleskyOf(plain.add(Matrix.eye(size).mul(1e-12 * plain.trace())));
  return [x, y, z].reduce((error, moment) => error.sub(moment.mmul(normal.solve(moment))), squares);
}

const choleskyOf = (matrix: Matrix): CholeskyDecomposition =>
  new CholeskyDecomposition(Matrix.add(matrix, matrix.transpose()).div(2));

/**
 * Positive weights that all the sections share, so that the skin's are positive too. Inverse iteration on M + μ I moves
 * from equal weights toward the least Rayleigh quotient as μ falls; the step that fits the points best is kept.
 */
export function fitWeights(
  sections: ParameterisedPoints[],
  axis: SplineAxis,
  errorOf: (weights: Float64Array) => number,
): Float64Array {
  const size = sizeOfAxis(axis);
  const error = sections.map((section) => errorMatrix(section, axis)).reduce((sum, matrix) => sum.add(matrix));
  let best = new Float64Array(size).fill(1);
  let least = errorOf(best);
  for (let share = 1; share > 1e-10; share /= 10) {
    const cholesky = choleskyOf(
      Matrix.eye(size)
        .mul((share * error.trace()) / size)
        .add(error),
    );
    if (!cholesky.isPositiveDefinite()) break;
    const raw = cholesky.solve(Matrix.ones(size, 1)).to1DArray();
    if (MOST_RATIO * Math.min(...raw) < Math.max(...raw)) break;
    const weights = Float64Array.from(raw, (weight) => weight / mean(raw));
    const own = errorOf(weights);
    if (own < least) [best, least] = [weights, own];
  }
  return best;
}
