import { CholeskyDecomposition, EigenvalueDecomposition, inverse, Matrix } from 'ml-matrix';
import { NormalEquations } from '../../geometry/least-squares.ts';
import { principalAxes, symmetricEigen3 } from '../../geometry/principal-axes.ts';
import { add, addScaled, dot, scale, subtract, type Vec3, vec3At } from '../../geometry/vec3.ts';

/** An eigenvalue below this share of the largest counts as zero. */
const FLAT = 0.02;

export interface Quadric {
  /** First the one whose eigenvalue differs most from the other two: the axis, for a flattened shape too. */
  axes: Vec3[];
  origin: Vec3;
  /** 3 for an ellipsoid, hyperboloid or cone; 2 for a cylinder or paraboloid; less when it is flatter still. */
  rank: number;
  /** Whether it is an ellipsoid, so that the origin is inside. */
  bounded: boolean;
}

function symmetricOf({ matrix, size }: NormalEquations): Matrix {
  const upper = Matrix.from1DArray(size, size, Array.from(matrix));
  return Matrix.add(upper, upper.transpose()).sub(Matrix.diag(upper.diag()));
}

/**
 * Bae and Choi's q1 to q9, for points about their centroid. The algebraic error is least against the size of its
 * gradient (Taubin, 1991), which keeps a partial cloud from drawing the quadric small.
 */
function coefficientsOf(points: Vec3[]): number[] {
  const terms = points.map(([x, y, z]) => [x * x, y * y, z * z, x * y, y * z, x * z, x, y, z]);
  const means = terms[0].map((_, k) => terms.reduce((sum, row) => sum + row[k], 0) / terms.length);
  const [errors, slopes] = [new NormalEquations(9), new NormalEquations(9)];
  points.forEach(([x, y, z], i) => {
    errors.add(
      terms[i].map((term, k) => term - means[k]),
      0,
    );
    slopes.add([2 * x, 0, 0, y, 0, z, 1, 0, 0], 0);
    slopes.add([0, 2 * y, 0, x, z, 0, 0, 1, 0], 0);
    slopes.add([0, 0, 2 * z, 0, y, x, 0, 0, 1], 0);
  });
  const metric = symmetricOf(slopes).add(Matrix.eye(9).mul(1e-9 * points.length));
  const whiten = inverse(new CholeskyDecomposition(metric).lowerTriangularMatrix);
  const whitened = whiten.mmul(symmetricOf(errors)).mmul(whiten.transpose());
  const { eigenvectorMatrix } = new EigenvalueDecomposition(whitened, { assumeSymmetric: true });
  return whiten.transpose().mmul(eigenvectorMatrix.getColumnVector(0)).to1DArray();
}

/** The local frame of Bae and Choi's section 3.4. Along a direction of rank lost, the origin is level with the centroid. */
export function fitQuadric(positions: Float64Array): Quadric {
  const { centroid, variances } = principalAxes(positions);
  const size = Math.sqrt(variances[0]);
  const q = coefficientsOf(
    Array.from({ length: positions.length / 3 }, (_, i) => scale(subtract(vec3At(positions, i), centroid), 1 / size)),
  );
  const { values, vectors } = symmetricEigen3([
    q[0],
    q[3] / 2,
    q[5] / 2,
    q[3] / 2,
    q[1],
    q[4] / 2,
    q[5] / 2,
    q[4] / 2,
    q[2],
  ]);
  const curved = [0, 1, 2].filter((k) => Math.abs(values[k]) > FLAT * Math.max(...values.map(Math.abs)));
  const offset = curved.reduce<Vec3>(
    (sum, k) => addScaled(sum, vectors[k], -dot(vectors[k], [q[6], q[7], q[8]]) / (2 * values[k])),
    [0, 0, 0],
  );
  const order = values[0] - values[1] > values[1] - values[2] ? [0, 2, 1] : [2, 0, 1];
  return {
    axes: order.map((k) => vectors[k]),
    origin: add(centroid, scale(offset, size)),
    rank: curved.length,
    bounded: curved.length === 3 && values[0] * values[2] > 0,
  };
}

/** The centre of the closest sphere, or of the closest circle for points of dimension 2, by its algebraic distance. */
export function roundCentre(points: ArrayLike<number>, dimension: number): number[] | undefined {
  const equations = new NormalEquations(dimension + 1);
  for (let at = 0; at < points.length; at += dimension) {
    const point = Array.from({ length: dimension }, (_, k) => points[at + k]);
    equations.add([...point, 1], point.reduce((sum, x) => sum + x * x, 0) / 2);
  }
  const solution = equations.solve(1e-12);
  return solution && [...solution.subarray(0, dimension)];
}
