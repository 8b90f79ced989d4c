import { minimise } from '../geometry/least-squares.ts';
import {
  frameFromAxes,
  multiply,
  type Rigid,
  rotationFromVector,
  transformPoint,
  transpose,
} from '../geometry/rigid.ts';
import { add, addScaled, cross, dot, length, normalise, scale, type Vec3, vec3At } from '../geometry/vec3.ts';
import { type Pixel, project, rayThrough } from '../scan/camera.ts';
import type { Camera } from '../scan/rig.ts';
import { fitHomography } from './homography.ts';

/** The pose turned about its own origin by the vector `change[at..at+3]`, and shifted by the three numbers after. */
export function nudged(pose: Rigid, change: ArrayLike<number>, at = 0): Rigid {
  return {
    rotation: multiply(rotationFromVector([change[at], change[at + 1], change[at + 2]]), pose.rotation),
    translation: add(pose.translation, [change[at + 3], change[at + 4], change[at + 5]]),
  };
}

/** x and y per corner, in pixels. */
export function cornerResiduals(camera: Camera, cameraFromBoard: Rigid, points: Vec3[], corners: Pixel[]): number[] {
  const residuals: number[] = [];
  for (const [i, point] of points.entries()) {
    const [u, v] = project(camera, transformPoint(cameraFromBoard, point));
    residuals.push(u - corners[i][0], v - corners[i][1]);
  }
  return residuals;
}

/** Camera from board: the homography's columns give a start (Zhang), and the reprojection error the rest. */
export function boardPose(camera: Camera, points: Vec3[], corners: Pixel[]): Rigid {
  const flat = ([x, y]: Vec3): Pixel => [x, y];
  const rays = corners.map(([u, v]) => flat(rayThrough(camera, u, v)));
  const columns = transpose(fitHomography(points.map(flat), rays));
  const [x, y, origin] = [0, 1, 2].map((k) => scale(vec3At(columns, k), Math.sign(columns[8])));
  const right = normalise(x);
  const down = normalise(addScaled(y, right, -dot(y, right)));
  const start = frameFromAxes(right, down, cross(right, down), scale(origin, 2 / (length(x) + length(y))));
  const residualsOf = (change: Float64Array): number[] =>
    cornerResiduals(camera, nudged(start, change), points, corners);
  return nudged(start, minimise(new Float64Array(6), residualsOf, { maxIterations: 10 }).parameters);
}

/** Where a pixel's ray meets the board's plane, in the camera frame. */
export function onBoard(camera: Camera, { rotation: m, translation }: Rigid, [u, v]: Pixel): Vec3 {
  const normal: Vec3 = [m[2], m[5], m[8]];
  const ray = rayThrough(camera, u, v);
  return scale(ray, dot(normal, translation) / dot(normal, ray));
}
