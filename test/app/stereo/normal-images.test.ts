import { expect, test } from 'vitest';
import { transformPoint } from '../../../app/geometry/rigid.ts';
import { distance, toRadians } from '../../../app/geometry/vec3.ts';
import { project, rayThrough } from '../../../app/scan/camera.ts';
import { cameraFromObject } from '../../../app/scan/rig.ts';
import {
  depthOf,
  drawNormalImage,
  normalPixel,
  planNormalPair,
  sourcePixels,
  triangulate,
} from '../../../app/stereo/matching/normal-images.ts';
import { cameraOf, diskOf, planeOf } from './scenes.ts';

const space = { radius: 50, bottom: 0, top: 60 };
const box = { left: 200, top: 120, width: 240, height: 240 };

function pairOf(camera, disk, step) {
  const poses = [0, -step].map((angle) => cameraFromObject(disk, angle));
  return { poses, pair: planNormalPair(camera, ...poses, box, space) };
}

test('a level camera aimed at the axis gives the equations of Dimas et al.', () => {
  const [f, d, step] = [800, 300, 12];
  const { poses, pair } = pairOf(cameraOf(640, 480, f), diskOf({ down: 0, distance: d }), step);
  const [c, s] = [Math.cos(toRadians(step / 2)), Math.sin(toRadians(step / 2))];
  // The paper's x runs from the right sensor to the left, as its signs in equations 4 and 6 show.
  const paper = ([x, y]) => [-x, y];
  const [x, y] = [70, -45];
  const ray = [-x / f, y / f, 1];
  const near = (values) => values.map((value) => expect.closeTo(value, 9));
  expect(paper(normalPixel(pair, poses[0], ray))).toEqual(
    near([(f * (x * c - f * s)) / (f * c + x * s), (y * f) / (f * c + x * s)]),
  );
  expect(paper(normalPixel(pair, poses[1], ray))).toEqual(
    near([(f * (f * s + x * c)) / (f * c - x * s), (y * f) / (f * c - x * s)]),
  );
  const disparity = 160;
  const [sideways, upward, depth] = [x, y, f].map((value) => (2 * d * s * value) / disparity);
  const point = triangulate(pair, x, y, depthOf(pair, disparity));
  const fromEye = point.map((value, k) => value - pair.leftEye[k]);
  expect(transformPoint({ rotation: pair.normalFromObject, translation: [0, 0, 0] }, fromEye)).toEqual(
    near([sideways, upward, depth]),
  );
});

test.each([
  ['looking down', { down: 0.5 }, 10],
  ['on its side', { down: 0.2, roll: Math.PI / 2 }, 10],
  ['rolled, with the disk reversed', { down: 0.3, roll: 0.1 }, -20],
])('a distorting camera %s sees a point in one row of both normal images', (_, placing, step) => {
  const camera = cameraOf(640, 480, 800, [-0.2, 0.1, 0.002, -0.001, 0]);
  const { poses, pair } = pairOf(camera, diskOf(placing), step);
  const point = [25, -18, 47];
  const [left, right] = poses.map((pose) =>
    normalPixel(pair, pose, rayThrough(camera, ...project(camera, transformPoint(pose, point)))),
  );
  expect(left[1]).toBeCloseTo(right[1], 6);
  expect(distance(triangulate(pair, ...left, depthOf(pair, left[0] - right[0])), point)).toBeLessThan(1e-6);
  const shift = pair.mostDisparity - (left[0] - right[0]);
  expect(shift > 0 && shift < pair.range).toBe(true);
});

test('a normal image shows what the exact mapping points at', () => {
  const camera = cameraOf(640, 480, 800, [-0.2, 0.1, 0, 0, 0]);
  const { poses, pair } = pairOf(camera, diskOf(), 10);
  const ramp = Int16Array.from(planeOf(640, 480, (x, y) => 20 * x + 30 * y).data);
  const { left, top, width } = pair.window;
  const { data } = drawNormalImage(pair, camera, poses[0], ramp, pair.window);
  const [u, v] = sourcePixels(pair, camera, poses[0])(left + 45, top + 203);
  expect(Math.abs(data[203 * width + 45] - (20 * u + 30 * v))).toBeLessThan(0.5);
});
