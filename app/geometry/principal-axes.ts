import type { Mat3 } from './rigid.ts';
import { cross, type Vec3 } from './vec3.ts';

export interface Eigen3 {
  /** Largest first. */
  values: Vec3;
  /** Unit and right-handed, in the order of `values`. */
  vectors: [Vec3, Vec3, Vec3];
}

/** Jacobi rotations. It runs once per point of a cloud, where a general matrix library costs ten times as much. */
export function symmetricEigen3(matrix: Mat3): Eigen3 {
  const a = matrix.slice();
  const v = [1, 0, 0, 0, 1, 0, 0, 0, 1];
  for (let step = 0; step < 60; step++) {
    if (Math.abs(a[1]) + Math.abs(a[2]) + Math.abs(a[5]) <= 1e-17 * (Math.abs(a[0]) + Math.abs(a[4]) + Math.abs(a[8])))
      break;
    const p = step % 3;
    const q = (p + 1) % 3;
    const r = (p + 2) % 3;
    const off = a[3 * p + q];
    if (off === 0) continue;
    const ratio = (a[4 * q] - a[4 * p]) / (2 * off);
    const tan = (ratio < 0 ? -1 : 1) / (Math.abs(ratio) + Math.sqrt(ratio * ratio + 1));
    const cos = 1 / Math.sqrt(tan * tan + 1);
    const sin = tan * cos;
    const rp = a[3 * r + p];
    const rq = a[3 * r + q];
    a[4 * p] -= tan * off;
    a[4 * q] += tan * off;
    a[3 * p + q] = a[3 * q + p] = 0;
    a[3 * r + p] = a[3 * p + r] = cos * rp - sin * rq;
    a[3 * r + q] = a[3 * q + r] = sin * rp + cos * rq;
    for (let row = 0; row < 9; row += 3) {
      const vp = v[row + p];
      v[row + p] = cos * vp - sin * v[row + q];
      v[row + q] = sin * vp + cos * v[row + q];
    }
  }
  let most = a[0] >= a[4] ? 0 : 1;
  let least = 1 - most;
  if (a[8] > a[4 * most]) most = 2;
  else if (a[8] <= a[4 * least]) least = 2;
  const between = 3 - most - least;
  const first: Vec3 = [v[most], v[3 + most], v[6 + most]];
  const second: Vec3 = [v[between], v[3 + between], v[6 + between]];
  return { values: [a[4 * most], a[4 * between], a[4 * least]], vectors: [first, second, cross(first, second)] };
}

export interface PrincipalAxes {
  centroid: Vec3;
  /** Widest first and right-handed; the last is the normal of the best plane. */
  axes: [Vec3, Vec3, Vec3];
  variances: Vec3;
}

/** Of all the points, or of the first `count` of `indices`. */
export function principalAxes(
  positions: ArrayLike<number>,
  indices?: ArrayLike<number>,
  count: number = indices?.length ?? positions.length / 3,
): PrincipalAxes {
  const centroid: Vec3 = [0, 0, 0];
  for (let i = 0; i < count; i++) {
    const at = 3 * (indices ? indices[i] : i);
    for (let axis = 0; axis < 3; axis++) centroid[axis] += positions[at + axis];
  }
  for (let axis = 0; axis < 3; axis++) centroid[axis] /= count;
  let [xx, xy, xz, yy, yz, zz] = [0, 0, 0, 0, 0, 0];
  for (let i = 0; i < count; i++) {
    const at = 3 * (indices ? indices[i] : i);
    const x = positions[at] - centroid[0];
    const y = positions[at + 1] - centroid[1];
    const z = positions[at + 2] - centroid[2];
    xx += x * x;
    xy += x * y;
    xz += x * z;
    yy += y * y;
    yz += y * z;
    zz += z * z;
  }
  const { values, vectors } = symmetricEigen3([xx, xy, xz, xy, yy, yz, xz, yz, zz]);
  return {
    centroid,
    axes: vectors,
    variances: [Math.max(0, values[0] / count), Math.max(0, values[1] / count), Math.max(0, values[2] / count)],
  };
}
