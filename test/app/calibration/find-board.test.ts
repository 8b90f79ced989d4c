import { expect, test } from 'vitest';
import { findBoard } from '../../../app/calibration/detect/find-board.ts';
import { blur } from '../../../app/calibration/detect/raster.ts';
import { fitHomography, mapThrough } from '../../../app/calibration/homography.ts';
import { ViewPicker } from '../../../app/calibration/view-picker.ts';
import { seededRandom } from '../../../app/geometry/random.ts';
import { rms } from '../../../app/geometry/statistics.ts';

const size = { width: 400, height: 300 };
const board = { columns: 7, rows: 5, square: 10 };

/** A board in perspective, and its true corners. `light(level, x, y)` spoils it. */
function photograph({ turn = 20, shift = 0, blurs = 1, light = (level) => level, shown = board } = {}) {
  const { columns, rows } = shown;
  const [cos, sin] = [Math.cos((turn * Math.PI) / 180), Math.sin((turn * Math.PI) / 180)];
  const inSquares = Array.from({ length: columns * rows }, (_, i) => [i % columns, Math.floor(i / columns)]);
  const corners = inSquares.map(([i, j]) => {
    const [x, y] = [i - (columns - 1) / 2, j - (rows - 1) / 2];
    const zoom = 26 / (1 + 0.03 * x + 0.02 * y);
    return [200.3 + shift + zoom * (cos * x - sin * y), 149.6 + 0.85 * zoom * (sin * x + cos * y)];
  });
  const back = fitHomography(corners, inSquares);
  const wave = (t) => Math.max(-1, Math.min(1, 12 * Math.sin(Math.PI * t)));
  const levelAt = (x, y) => {
    const [i, j] = mapThrough(back, [x, y]);
    const inside = Math.min(i + 1, j + 1, columns - i, rows - j);
    return inside > 0 ? 115 + 85 * wave(i) * wave(j) : inside > -0.6 ? 200 : 90;
  };
  const { width, height } = size;
  let raster = {
    ...size,
    data: new Float32Array(width * height).map((_, at) => levelAt(at % width, Math.floor(at / width))),
  };
  for (let pass = 0; pass < blurs; pass++) raster = blur(raster);
  const random = seededRandom(1);
  const data = Uint8ClampedArray.from(
    raster.data,
    (level, at) => light(level, at % width, at / width) + 1.5 * random.gaussian(),
  );
  return { image: { ...size, channels: 1, data: new Uint8Array(data.buffer) }, corners };
}

test.each([0, 33, 90, 135, 200, 290])('turned by %i° and unevenly lit, its corners are found in order', (turn) => {
  const { image, corners } = photograph({ turn, light: (level, x) => level * (0.5 + x / 600) });
  const found = findBoard(image, board).corners;
  const errorFrom = (truth) => rms(found.map(([u, v], i) => Math.hypot(u - truth[i][0], v - truth[i][1])));
  expect(Math.min(errorFrom(corners), errorFrom(corners.toReversed()))).toBeLessThan(0.05);
});

const spot = (x, y, radius) => Math.hypot(x - 215, y - 140) < radius;

test.each([
  ['dark', { light: (level) => level / 40 }],
  ['glare', { light: (level, x, y) => level + 600 * Math.exp(-((x - 215) ** 2 + (y - 140) ** 2) / 1200) }],
  ['glare', { light: (level) => 260 + level }],
  ['blurred', { blurs: 12 }],
  ['blurred', { blurs: 90 }],
  ['cut-off', { shift: 150 }],
  ['covered', { light: (level, x, y) => (spot(x, y, 22) ? 120 : level) }],
  ['wrong-count', { shown: { columns: 6, rows: 5 } }],
  ['wrong-count', { shown: { columns: 8, rows: 6 } }],
  ['absent', { light: (_, x, y) => (spot(x, y, 80) ? 200 : 90) }],
])('says %s', (cause, spoilt) => {
  expect(findBoard(photograph(spoilt).image, board).failure?.cause).toBe(cause);
});

test('a wrong count names the count that was seen', () => {
  const { failure } = findBoard(photograph().image, { ...board, columns: 8, rows: 6 });
  expect(failure.message).toMatch(/shows 7 × 5 inner corners, not 8 × 6/);
});

test('a view is taken once the board is still, and only once in each place', () => {
  const picker = new ViewPicker();
  const { corners } = photograph({ blurs: 0 });
  const stateAt = (shift) => picker.consider({ corners: corners.map(([u, v]) => [u + shift, v]) }, size, false).state;
  expect([0, 10, 10.5, 10.5, 60, 60].map(stateAt)).toEqual([
    'waiting',
    'waiting',
    'kept',
    'waiting',
    'waiting',
    'kept',
  ]);
});
