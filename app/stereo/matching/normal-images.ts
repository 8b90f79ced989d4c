// Normal images (Dimas et al., section 2.1): two views redrawn on one plane along their baseline, so that a point
// lies in the same row of both. The paper's equations are those of a level camera aimed at the axis; this is any pose.
import { type Mat3, multiply, type Rigid, rotate, transpose } from '../../geometry/rigid.ts';
import { addScaled, cross, distance, dot, normalise, subtract, type Vec3 } from '../../geometry/vec3.ts';
import { type Pixel, project } from '../../scan/camera.ts';
import type { Camera } from '../../scan/rig.ts';
import { type Plane, type Rectangle, sample } from '../raster.ts';
import { eyeOf, middleOf, raysAround, type WorkingSpace } from '../working-space.ts';

/** The mapping is computed exactly at pixels this far apart, and is straight between them. */
const SPAN = 8;

export interface NormalPair {
  /** Rows: along the baseline from the left eye to the right, across it, and toward the object. */
  normalFromObject: Mat3;
  leftEye: Vec3;
  baseline: number;
  focal: number;
  /** The part of the left normal image that holds the object. (0, 0) is on its optical axis. */
  window: Rectangle;
  /** The right image starts `mostDisparity` further left and is `range` wider: shift = mostDisparity - disparity. */
  mostDisparity: number;
  range: number;
}

/** Where a ray of the camera meets its normal image: equations 4 to 7. */
export function normalPixel(pair: Pick<NormalPair, 'normalFromObject' | 'focal'>, pose: Rigid, ray: Vec3): Pixel {
  const [x, y, z] = rotate(pair.normalFromObject, rotate(transpose(pose.rotation), ray));
  return [(pair.focal * x) / z, (pair.focal * y) / z];
}

export const depthOf = (pair: NormalPair, disparity: number): number => (pair.focal * pair.baseline) / disparity;

/** The point of the object frame at this depth behind a pixel of the left normal image: equations 1 to 3. */
export function triangulate(pair: NormalPair, x: number, y: number, depth: number): Vec3 {
  const { normalFromObject: m, leftEye: eye } = pair;
  const across = (x * depth) / pair.focal;
  const down = (y * depth) / pair.focal;
  return [
    eye[0] + m[0] * across + m[3] * down + m[6] * depth,
    eye[1] + m[1] * across + m[4] * down + m[7] * depth,
    eye[2] + m[2] * across + m[5] * down + m[8] * depth,
  ];
}

/** For two poses (camera from object), and the box around the object in the left picture. */
export function planNormalPair(
  camera: Camera,
  left: Rigid,
  right: Rigid,
  box: Rectangle,
  space: WorkingSpace,
): NormalPair {
  const [leftEye, rightEye] = [eyeOf(left), eyeOf(right)];
  const along = normalise(subtract(rightEye, leftEye));
  const toObject = subtract(middleOf(space), leftEye);
  const ahead = normalise(addScaled(toObject, along, -dot(toObject, along)));
  const frame = { normalFromObject: [...along, ...cross(ahead, along), ...ahead], focal: camera.fx };
  const baseline = distance(leftEye, rightEye);
  const corners = raysAround(camera, box).map((ray) => normalPixel(frame, left, ray));
  const [[x, width], [y, height]] = [0, 1].map((axis) => {
    const first = Math.floor(Math.min(...corners.map((corner) => corner[axis]))) - 10;
    return [first, 8 * Math.ceil((Math.max(...corners.map((corner) => corner[axis])) + 10 - first) / 8)];
  });
  const depth = dot(toObject, ahead);
  const reach = space.radius * Math.hypot(ahead[0], ahead[1]) + ((space.top - space.bottom) / 2) * Math.abs(ahead[2]);
  const mostDisparity = Math.ceil((camera.fx * baseline) / Math.max(depth - reach, 0.3 * depth)) + 4;
  const range = 16 * Math.ceil((mostDisparity - (camera.fx * baseline) / (depth + reach) + 4) / 16);
  return { ...frame, leftEye, baseline, window: { left: x, top: y, width, height }, mostDisparity, range };
}

export function rightWindowOf({ window, mostDisparity, range }: NormalPair): Rectangle {
  return { ...window, left: window.left - mostDisparity, width: window.width + range };
}

/** For a view, the pixel of its own picture that a pixel of its normal image shows. */
export function sourcePixels(pair: NormalPair, camera: Camera, pose: Rigid): (x: number, y: number) => Pixel {
  const cameraFromNormal = multiply(pose.rotation, transpose(pair.normalFromObject));
  return (x, y) => project(camera, rotate(cameraFromNormal, [x, y, pair.focal]));
}

/** Redraws `window` of a view's normal image from its `detail`, taking out the lens's distortion on the way. */
export function drawNormalImage(
  pair: NormalPair,
  camera: Camera,
  pose: Rigid,
  detail: Int16Array,
  window: Rectangle,
): Plane {
  const { left, top, width, height } = window;
  const data = new Float32Array(width * height);
  const sourceOf = sourcePixels(pair, camera, pose);
  const knotsAt = (y: number): Pixel[] =>
    Array.from({ length: width / SPAN + 1 }, (_, k) => sourceOf(left + SPAN * k, top + y));
  for (let y = 0, above = knotsAt(0); y < height; y += SPAN) {
    const below = knotsAt(y + SPAN);
    for (let k = 0; k < width / SPAN; k++) {
      drawTile([above[k], above[k + 1], below[k], below[k + 1]], detail, camera, data, y * width + SPAN * k, width);
    }
    above = below;
  }
  return { width, height, data };
}

function drawTile(
  [a, b, c, d]: Pixel[],
  detail: Int16Array,
  camera: Camera,
  data: Float32Array,
  corner: number,
  stride: number,
): void {
  const { width, height } = camera;
  for (let row = 0; row < SPAN; row++) {
    const share = row / SPAN;
    let x = a[0] + share * (c[0] - a[0]);
    let y = a[1] + share * (c[1] - a[1]);
    const stepX = (b[0] + share * (d[0] - b[0]) - x) / SPAN;
    const stepY = (b[1] + share * (d[1] - b[1]) - y) / SPAN;
    for (let at = corner + row * stride, end = at + SPAN; at < end; at++, x += stepX, y += stepY) {
      if (x >= 0 && y >= 0 && x < width - 1 && y < height - 1) data[at] = sample(detail, width, x, y);
    }
  }
}
