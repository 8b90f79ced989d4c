import { determinant, Matrix, SingularValueDecomposition } from 'ml-matrix';
import { InputError } from '../errors.ts';
import { principalAxes } from '../geometry/principal-axes.ts';
import { type Rigid, rotate, transformPoint } from '../geometry/rigid.ts';
import { rms } from '../geometry/statistics.ts';
import { distance, subtract, type Vec3 } from '../geometry/vec3.ts';

export function spansAPlane(positions: ArrayLike<number>): boolean {
  const { variances } = principalAxes(positions);
  return positions.length >= 9 && variances[1] > 1e-4 * variances[0];
}

/** The rigid motion that takes each of `moving` closest to its partner in `fixed` (Kabsch), and the RMS miss. */
export function alignPointPairs(moving: Vec3[], fixed: Vec3[]): { pose: Rigid; missMm: number } {
  if (moving.length !== fixed.length)
    throw new InputError(
      `There are ${fixed.length} points on one cloud and ${moving.length} on the other. Pick the same places on each.`,
    );
  if (!spansAPlane(moving.flat()) || !spansAPlane(fixed.flat()))
    throw new InputError('Aligning needs three points on each cloud that are not in a line. Pick them further apart.');
  const [from, to] = [moving, fixed].map((points) => principalAxes(points.flat()).centroid);
  const covariance = new Matrix(fixed.map((point) => subtract(point, to)))
    .transpose()
    .mmul(new Matrix(moving.map((point) => subtract(point, from))));
  const { leftSingularVectors: left, rightSingularVectors: right } = new SingularValueDecomposition(covariance);
  const handedness = Matrix.diag([1, 1, Math.sign(determinant(left.mmul(right.transpose())))]);
  const rotation = left.mmul(handedness).mmul(right.transpose()).to1DArray();
  const pose = { rotation, translation: subtract(to, rotate(rotation, from)) };
  return { pose, missMm: rms(moving.map((point, i) => distance(transformPoint(pose, point), fixed[i]))) };
}
