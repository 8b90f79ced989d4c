import { expect, test } from 'vitest';
import { seededRandom } from '../../../app/geometry/random.ts';
import { invert, rotate, transformPoint } from '../../../app/geometry/rigid.ts';
import { clamp, rms } from '../../../app/geometry/statistics.ts';
import { addScaled, distance, dot, normalise, subtract, vec3At } from '../../../app/geometry/vec3.ts';
import { KernelMemory } from '../../../app/kernels/kernel.ts';
import { inlinePool } from '../../../app/parallel/task.ts';
import { project, rayThrough } from '../../../app/scan/camera.ts';
import { cameraFromObject } from '../../../app/scan/rig.ts';
import { multiviewKernel } from '../../../app/stereo/kernels.ts';
import { allocateDepthMap, CELL_STRIDE, pointOfCell } from '../../../app/stereo/matching/depth-map.ts';
import { planNormalPair } from '../../../app/stereo/matching/normal-images.ts';
import { netOfVolume } from '../../../app/stereo/surface/net.ts';
import { evidenceOfPatches } from '../../../app/stereo/surface/patches.ts';
import { relax, sagOf, updateNormals } from '../../../app/stereo/surface/relax.ts';
import { describeScene } from '../../../app/stereo/surface/scene.ts';
import { settle } from '../../../app/stereo/surface/settle.ts';
import { allocateSight, lookFrom } from '../../../app/stereo/surface/sight.ts';
import { eyeOf } from '../../../app/stereo/working-space.ts';
import { cameraOf, diskOf, texture } from './scenes.ts';

const CENTRE = [0, 0, 30];
const camera = { ...cameraOf(100, 100, 900, [-0.3, 0.1, 0.01, -0.02, 0.05]), skew: 2 };
const poses = [-30, -15, 0, 15, 30].map((angle) => cameraFromObject(diskOf(), angle));
const filled = (memory, type, values) => {
  const array = memory.allocate(type, values.length);
  array.set(values);
  return array;
};

function ball(memory, radius) {
  const origin = [-16, -16, 14];
  const values = Int8Array.from({ length: 32 ** 3 }, (_, i) => {
    const point = [i & 31, (i >> 5) & 31, i >> 10].map((index, k) => origin[k] + index);
    return Math.round(clamp(30 * (distance(point, CENTRE) - radius), -120, 120)) || 1;
  });
  const net = netOfVolume({ origin, voxel: 1, blocks: [8, 8, 8], values }, memory);
  updateNormals(net);
  relax(net, 4);
  return net;
}

const radiiOf = ({ count, positions }) =>
  Array.from({ length: count }, (_, i) => distance(vec3At(positions, i), CENTRE));

test('the net of a ball is closed, faces outward and knows its curvature', () => {
  const net = ball(new KernelMemory(), 12);
  expect(net.count - net.quads.length / 4).toBe(2);
  expect(rms(radiiOf(net).map((radius) => radius - 12))).toBeLessThan(0.04);
  for (let i = 0; i < net.count; i++) {
    expect(dot(vec3At(net.normals, i), normalise(subtract(vec3At(net.positions, i), CENTRE)))).toBeGreaterThan(0.99);
  }
  expect(rms(sagOf(net, 4).map((sag) => sag + 16 / (12 * 12)))).toBeLessThan(0.02);
});

test('settling weighs evidence by its variance, and bridges where there is none', () => {
  const memory = new KernelMemory();
  const net = ball(memory, 12);
  const radii = radiiOf(net);
  const weights = Float32Array.from(radii, (_, i) => (Math.abs(net.positions[3 * i]) < 2 ? 0 : 400));
  settle(net, { weights, pulls: weights.map((weight, i) => weight * (0.75 * 12.4 + 0.25 * 11.6 - radii[i])) }, memory);
  expect(rms(radiiOf(net).map((radius) => radius - 12.2))).toBeLessThan(0.02);
});

test('vertices are projected as the plain camera model does', () => {
  const memory = new KernelMemory();
  const net = ball(memory, 12);
  const blank = { pixels: new Uint8Array(), clearance: new Int8Array() };
  const sight = allocateSight(
    net,
    describeScene(
      memory,
      { camera, poses },
      poses.map(() => blank),
      [],
    ),
    camera,
    memory,
  );
  lookFrom(sight, 3);
  for (const i of [0, 501, 1002, net.count - 1]) {
    const point = vec3At(net.positions, i);
    const facing = dot(vec3At(net.normals, i), normalise(subtract(eyeOf(poses[3]), point)));
    const expected = [...project(camera, transformPoint(poses[3], point)), transformPoint(poses[3], point)[2], facing];
    expect([sight.xs[i], sight.ys[i], sight.depths[i], sight.facings[i]]).toEqual(
      expected.map((value) => expect.closeTo(value, 3)),
    );
  }
});

test('the field is the distance to a depth map where there is one, and to the hull elsewhere', () => {
  const memory = new KernelMemory();
  const box = { left: 20, top: 20, width: 60, height: 60 };
  const map = allocateDepthMap(
    memory,
    planNormalPair(camera, poses[2], poses[3], box, { radius: 20, bottom: 10, top: 50 }),
  );
  const cell = 20 * map.width + 20;
  const points = [289, 290.5, 310].flatMap((depth) => {
    map.cells[CELL_STRIDE * cell] = depth;
    return pointOfCell(map, cell);
  });
  map.cells.set([290, 50, 1, 0.1], CELL_STRIDE * cell);
  const views = poses.map(() => ({ pixels: new Uint8Array(), clearance: memory.allocate(Int8Array, 10000).fill(-9) }));
  const scene = describeScene(memory, { camera, poses }, views, [map]);
  const [input, values, supports] = [
    [...points, 0, 0, 30],
    [0, 0, 0, 0],
    [0, 0, 0, 0],
  ].map((list) => filled(memory, Float32Array, list));
  multiviewKernel(memory.memory).evaluateField(
    scene.camera,
    scene.views,
    5,
    scene.maps,
    1,
    2,
    input.byteOffset,
    4,
    values.byteOffset,
    supports.byteOffset,
  );
  expect([...values]).toEqual([0.5, -0.25, -0.51, -0.5].map((value) => expect.closeTo(value, 1.7)));
  expect([...supports]).toEqual([0, expect.closeTo(100, 2), 0, 0]);
});

test('the field is smoothed by plain averages', () => {
  const memory = new KernelMemory();
  const random = seededRandom(1);
  const before = Array.from({ length: 80 }, () => random.below(241) - 120);
  const values = filled(memory, Int8Array, before);
  multiviewKernel(memory.memory).smoothField(values.byteOffset, 80, 3);
  expect([...values.subarray(0, 64)]).toEqual(before.slice(0, 64).map((value, i) => (value + before[i + 3] + 1) >> 1));
});

/** The height that the patches ask of vertices on the plane x = 10, when the true wall is at x = 10.15. */
async function matchWall(colourAt) {
  const memory = new KernelMemory();
  const random = seededRandom(2);
  const views = poses.map((pose, view) => {
    const pixels = memory.allocate(Uint8Array, 40000);
    for (let i = 0; i < 10000; i++) {
      const ray = rotate(invert(pose).rotation, rayThrough(camera, i % 100, Math.floor(i / 100)));
      const [, y, z] = addScaled(eyeOf(pose), ray, (10.15 - eyeOf(pose)[0]) / ray[0]);
      pixels.set(
        [...colourAt(y, z).map((value) => (0.8 + 0.1 * view) * value + view * y + random.gaussian()), 255],
        4 * i,
      );
    }
    return { pixels, clearance: new Int8Array() };
  });
  const [positions, normals] = [
    [10, 1, 32],
    [1, 0, 0],
  ].map((list) => filled(memory, Float32Array, list));
  const net = { count: 1, spacing: 1, positions, normals, neighbours: new Uint32Array(6) };
  const scene = describeScene(memory, { camera, poses }, views, []);
  const { weights, pulls } = await evidenceOfPatches(
    net,
    scene,
    memory.allocate(Uint8Array, 5).fill(1),
    0.33,
    0,
    memory,
    inlinePool(),
  );
  return { weight: weights[0], height: pulls[0] / weights[0] };
}

test('patches find a wall by its colour alone, under changing light, and say nothing of a plain one', async () => {
  const pattern = texture(3, 2.5);
  const { height } = await matchWall((y, z) => [120 + 20 * pattern(y, z), 120 - 10 * pattern(y, z), 120]);
  expect(Math.abs(height - 0.15)).toBeLessThan(0.03);
  expect((await matchWall(() => [120, 120, 120])).weight).toBe(0);
});
