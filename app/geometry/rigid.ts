import { add, length, normalise, scale, toRadians, type Vec3 } from './vec3.ts';

/** Nine numbers, by rows. */
export type Mat3 = number[];

/** x ↦ rotation · x + translation. Name one by its direction: `cameraFromDisk`. */
export interface Rigid {
  rotation: Mat3;
  translation: Vec3;
}

export const IDENTITY: Rigid = { rotation: [1, 0, 0, 0, 1, 0, 0, 0, 1], translation: [0, 0, 0] };

export const rotate = (m: Mat3, [x, y, z]: Vec3): Vec3 => [
  m[0] * x + m[1] * y + m[2] * z,
  m[3] * x + m[4] * y + m[5] * z,
  m[6] * x + m[7] * y + m[8] * z,
];
export const transpose = (m: Mat3): Mat3 => [m[0], m[3], m[6], m[1], m[4], m[7], m[2], m[5], m[8]];

export function multiply(a: Mat3, b: Mat3): Mat3 {
  const product: Mat3 = [];
  for (let row = 0; row < 9; row += 3) {
    for (let column = 0; column < 3; column++) {
      product.push(a[row] * b[column] + a[row + 1] * b[column + 3] + a[row + 2] * b[column + 6]);
    }
  }
  return product;
}

/** The turn about `vector` by its length in radians. */
export function rotationFromVector(vector: Vec3): Mat3 {
  const angle = length(vector);
  const [x, y, z] = normalise(vector);
  const s = Math.sin(angle);
  const c = Math.cos(angle);
  const t = 1 - c;
  return [
    c + t * x * x,
    t * x * y - s * z,
    t * x * z + s * y,
    t * x * y + s * z,
    c + t * y * y,
    t * y * z - s * x,
    t * x * z - s * y,
    t * y * z + s * x,
    c + t * z * z,
  ];
}

/** The inverse of `rotationFromVector`, by way of the quaternion so that it holds at half a turn too. */
export function vectorFromRotation(m: Mat3): Vec3 {
  const candidates = [
    [1 + m[0] + m[4] + m[8], m[7] - m[5], m[2] - m[6], m[3] - m[1]],
    [m[7] - m[5], 1 + m[0] - m[4] - m[8], m[1] + m[3], m[2] + m[6]],
    [m[2] - m[6], m[1] + m[3], 1 - m[0] + m[4] - m[8], m[5] + m[7]],
    [m[3] - m[1], m[2] + m[6], m[5] + m[7], 1 - m[0] - m[4] + m[8]],
  ];
  let best = 0;
  for (let i = 1; i < 4; i++) if (candidates[i][i] > candidates[best][best]) best = i;
  const [w, x, y, z] = candidates[best];
  const axis: Vec3 = w < 0 ? [-x, -y, -z] : [x, y, z];
  return scale(normalise(axis), 2 * Math.atan2(length(axis), Math.abs(w)));
}

export const rotationAboutZ = (degrees: number): Mat3 => rotationFromVector([0, 0, toRadians(degrees)]);

export const transformPoint = (pose: Rigid, point: Vec3): Vec3 => add(rotate(pose.rotation, point), pose.translation);

/** `inner` first, then `outer`. */
export function compose(outer: Rigid, inner: Rigid): Rigid {
  return { rotation: multiply(outer.rotation, inner.rotation), translation: transformPoint(outer, inner.translation) };
}

export function invert(pose: Rigid): Rigid {
  const rotation = transpose(pose.rotation);
  return { rotation, translation: scale(rotate(rotation, pose.translation), -1) };
}

/** World from local, for a local frame with these unit axes and origin. */
export function frameFromAxes(x: Vec3, y: Vec3, z: Vec3, origin: Vec3): Rigid {
  return { rotation: transpose([...x, ...y, ...z]), translation: origin };
}

export function transformPositions(pose: Rigid, positions: ArrayLike<number>): Float64Array {
  const m = pose.rotation;
  const [tx, ty, tz] = pose.translation;
  const moved = new Float64Array(positions.length);
  for (let i = 0; i < positions.length; i += 3) {
    const x = positions[i];
    const y = positions[i + 1];
    const z = positions[i + 2];
    moved[i] = m[0] * x + m[1] * y + m[2] * z + tx;
    moved[i + 1] = m[3] * x + m[4] * y + m[5] * z + ty;
    moved[i + 2] = m[6] * x + m[7] * y + m[8] * z + tz;
  }
  return moved;
}

/** Sixteen numbers, by rows. */
export function toMatrix4({ rotation: m, translation: t }: Rigid): number[] {
  return [m[0], m[1], m[2], t[0], m[3], m[4], m[5], t[1], m[6], m[7], m[8], t[2], 0, 0, 0, 1];
}
