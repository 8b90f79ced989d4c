import { expect, test } from 'vitest';
import { NormalEquations } from '../../../app/geometry/least-squares.ts';
import { seededRandom } from '../../../app/geometry/random.ts';
import { median } from '../../../app/geometry/statistics.ts';
import { KernelMemory } from '../../../app/kernels/kernel.ts';
import { stereoKernel } from '../../../app/stereo/kernels.ts';
import { matchRectified } from '../../../app/stereo/matching/match-rectified.ts';
import { MATCH_STRIDE, matchRows, refineShifts, searchShifts } from '../../../app/stereo/matching/match-rows.ts';
import { planeOf, texture } from './scenes.ts';

const pattern = texture(1, 6);
const around = (radius) => Array.from({ length: 2 * radius + 1 }, (_, i) => i - radius);
const NEIGHBOURS = around(3).flatMap((dy) =>
  around(3).flatMap((dx) => ((dx + dy) & 1 || Math.abs(dx * dy) === 1 ? [[dx, dy]] : [])),
);

function plainCensus({ width, height, data }, x, y) {
  if (x < 3 || y < 3 || x >= width - 3 || y >= height - 3) return undefined;
  return NEIGHBOURS.map(([dx, dy]) => data[(y + dy) * width + x + dx] < data[y * width + x]);
}

/** The summed costs of four paths, for each pixel and shift. */
function plainSemiGlobal(left, right) {
  const { width, height } = left;
  const shifts = [...Array(right.width - width).keys()];
  const sums = Array.from({ length: width * height }, () => shifts.map(() => 0));
  const costs = sums.map((_, i) => {
    const [x, y] = [i % width, Math.floor(i / width)];
    const code = plainCensus(left, x, y);
    return code && shifts.map((k) => plainCensus(right, x + k, y)?.filter((bit, n) => bit !== code[n]).length ?? 13);
  });
  for (const step of [1, -1, width, -width]) {
    const paths = [];
    for (const i of step > 0 ? [...sums.keys()] : [...sums.keys()].reverse()) {
      const before = paths[i - step] ?? shifts.map(() => 0);
      const least = Math.min(...before);
      paths[i] = costs[i]?.map(
        (cost, k) =>
          cost + Math.min(before[k], (before[k - 1] ?? 1e4) + 7, (before[k + 1] ?? 1e4) + 7, least + 60) - least,
      );
      for (const k of paths[i] ? shifts : []) sums[i][k] += paths[i][k];
    }
  }
  return sums;
}

test('the search picks the shifts that plain semi-global matching does', () => {
  const random = seededRandom(2);
  const left = planeOf(37, 20, (x, y) => pattern(x + (y < 10 ? 5 : 11), y) + 0.5 * random.gaussian());
  const right = planeOf(53, 20, pattern);
  const sums = plainSemiGlobal(left, right);
  const found = [...searchShifts(left, right).entries()].filter(([, shift]) => shift >= 0);
  expect(found.length).toBeGreaterThan(350);
  for (const [i, shift] of found)
    expect(Math.abs(shift - sums[i].indexOf(Math.min(...sums[i])))).toBeLessThanOrEqual(0.5);
});

test('differential matching ends where a plain least-squares step has nothing left to do', () => {
  const random = seededRandom(3);
  const left = planeOf(40, 24, (x, y) => 30 * pattern(1.1 * x + 4.3, y) + random.gaussian());
  const right = planeOf(56, 24, (x, y) => 50 * pattern(x, y) + 9);
  const start = Float32Array.from({ length: MATCH_STRIDE * 240 }, (_, k) => (k % MATCH_STRIDE ? 0 : 7));
  const [shift, slopeX, slopeY] = refineShifts(left, right, { width: 20, height: 12, data: start }).data.subarray(
    MATCH_STRIDE * (6 * 20 + 10),
  );
  const equations = new NormalEquations(5);
  for (let y = 9; y < 17; y++) {
    for (let x = 17; x < 25; x++) {
      const [u, v, at] = [x - 20.5, y - 12.5, 40 * y + x];
      const there = 56 * y + x + shift + slopeX * u + slopeY * v;
      const value = right.data[Math.floor(there)] * (1 - (there % 1)) + right.data[Math.floor(there) + 1] * (there % 1);
      const gradient = (left.data[at + 1] - left.data[at - 1]) / 2;
      equations.add([left.data[at], 1, gradient, gradient * u, gradient * v], value);
    }
  }
  const [gain, , move] = equations.solve();
  expect(Math.abs(move / gain)).toBeLessThan(0.02);
  expect(Math.abs(shift - 6.35)).toBeLessThan(0.05);
});

test('a soft glow and the edge of the object match as texture does, but get no correlation', () => {
  const correlationOf = (shade) => {
    const start = Float32Array.from({ length: MATCH_STRIDE * 240 }, (_, k) => (k % MATCH_STRIDE ? 0 : 7));
    const images = [planeOf(40, 24, (x, y) => shade(x + 7.2, y)), planeOf(56, 24, shade)];
    const { data } = refineShifts(...images, { width: 20, height: 12, data: start });
    expect(data[MATCH_STRIDE * 130 + 3]).toBeLessThan(0.35);
    return data[MATCH_STRIDE * 130 + 4];
  };
  const glow = (x, y) => 200 * Math.exp(-((x - 24) ** 2 + (y - 6) ** 2) / 200);
  expect(correlationOf((x, y) => 30 * pattern(x, y))).toBeGreaterThan(0.9);
  expect(correlationOf(glow)).toBe(0);
  expect(correlationOf((x, y) => (x < 30.1 ? glow(x, y) : 0))).toBe(0);
});

test.each([
  ['a short range', 32, 12],
  ['a range that needs three sizes', 4000, 2500],
])('a slanted surface of another gain and offset is matched over %s', (_, range, base) => {
  const wide = texture(4, 10);
  const shiftAt = (x, y) => base + 0.08 * x - 0.04 * y;
  const left = planeOf(200, 104, (x, y) => 20 * wide(x + shiftAt(x, y), y));
  const { data } = matchRows(
    left,
    planeOf(200 + range, 104, (x, y) => (Math.abs(x - base - 100) < 200 ? 45 * wide(x, y) + 12 : 0)),
  );
  const errors = [];
  for (let y = 12; y < 40; y++) {
    for (let x = 12; x < 88; x++)
      errors.push(Math.abs(data[MATCH_STRIDE * (100 * y + x)] - shiftAt(2 * x + 0.5, 2 * y + 0.5)));
  }
  expect(median(errors)).toBeLessThan(0.03);
  expect(errors.filter((error) => error < 0.2).length / errors.length).toBeGreaterThan(0.97);
});

test('a rectified pair gives left x less right x, and nothing where the right image ends', () => {
  const imageAt = (disparity) => {
    const { data } = planeOf(121, 60, (x, y) => 128 + 30 * pattern(x + disparity, y));
    return { width: 121, height: 60, channels: 1, data: Uint8Array.from(data) };
  };
  const found = matchRectified(imageAt(0), imageAt(17.4), 32);
  expect(found[30 * 121 + 70]).toBeCloseTo(17.4, 1);
  expect(found[30 * 121 + 2]).toBeNaN();
});

test('findPatch agrees with plain correlation', () => {
  const memory = new KernelMemory();
  const random = seededRandom(5);
  const [a, b] = [0, 1].map(() => memory.allocate(Int16Array, 1600));
  for (const image of [a, b]) image.set(Array.from(image, () => 300 * random.gaussian()));
  const offsets = Array.from({ length: 96 }, (_, k) => 40 * (k >> 3) + (k % 8));
  const places = Array.from({ length: 400 }, (_, k) => 40 * (3 + Math.floor(k / 20)) + 5 + (k % 20));
  const scores = places.map(
    (at) => offsets.reduce((sum, k) => sum + a[k] * b[at + k], 0) / Math.hypot(...offsets.map((k) => b[at + k])),
  );
  const found = stereoKernel(memory.memory).findPatch(a.byteOffset, b.byteOffset, 40, 5, 3, 24, 22);
  expect(found).toBe(places[scores.indexOf(Math.max(...scores))]);
});
