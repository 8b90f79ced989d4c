import { expect, test } from 'vitest';
import { seededRandom } from '../../../app/geometry/random.ts';
import { mean, rms } from '../../../app/geometry/statistics.ts';
import { centreNoise, smoothSegment } from '../../../app/laser/smooth-segment.ts';
import { traceStripe, withoutEchoes } from '../../../app/laser/trace-stripe.ts';

const [WIDTH, HEIGHT] = [640, 120];
const TINTS = { red: [1, 0.2, 0.2], green: [0.3, 1, 0.3], white: [1, 1, 1] };
const curve = (y) => 200.3 + 20 * Math.sin(y / 30);

/** A room of wide bands, and ridges of light on it. */
function picture(ridges, { seed = 1, exposure = 1, noise = 2, onSide = false } = {}) {
  const random = seededRandom(seed);
  const data = new Uint8ClampedArray(3 * WIDTH * HEIGHT);
  for (let y = 0; y < HEIGHT; y++) {
    for (let x = 0; x < WIDTH; x++) {
      const pixel = [0, 1, 2].map(() => exposure * (x % 300 < 100 ? 90 : 40) + noise * random.gaussian());
      for (const { at, power, colour = 'red', speckle = 0 } of ridges) {
        const light = power * Math.exp(-((x - at(y)) ** 2) / 6) * (1 + speckle * random.gaussian());
        for (let k = 0; k < 3; k++) pixel[k] += light * TINTS[colour][k];
      }
      data.set(pixel, 3 * (onSide ? x * HEIGHT + y : y * WIDTH + x));
    }
  }
  const [width, height] = onSide ? [HEIGHT, WIDTH] : [WIDTH, HEIGHT];
  return { width, height, channels: 3, data: new Uint8Array(data.buffer) };
}

const trace = (lit, unlit, search = {}) =>
  withoutEchoes(traceStripe(lit, unlit, { colour: 'red', across: 'rows', ...search }));
const errors = (segments, at = curve) => segments.flat().map((peak) => peak.centre - at(peak.line));

test.each([
  ['a dim stripe', { power: 40 }, 0.15],
  ['a saturated stripe', { power: 2500 }, 0.05],
  ['a speckled stripe', { power: 150, speckle: 0.2 }, 0.2],
])('%s is centred without bias, against an unlit frame of another exposure', (_, ridge, limit) => {
  const found = errors(trace(picture([{ at: curve, ...ridge }]), picture([], { seed: 2, exposure: 2 })));
  expect(found).toHaveLength(HEIGHT);
  expect(rms(found)).toBeLessThan(limit);
  expect(Math.abs(mean(found))).toBeLessThan(0.03);
});

test('without an unlit frame, a stripe with a white core is traced and a white highlight is not', () => {
  const lit = picture([
    { at: curve, power: 1200, colour: 'green' },
    { at: () => 450, power: 400, colour: 'white' },
  ]);
  const found = errors(trace(lit, undefined, { colour: 'green' }));
  expect(found).toHaveLength(HEIGHT);
  expect(rms(found)).toBeLessThan(0.05);
});

test('a reflection is dropped, also where the stripe itself is hidden', () => {
  const lit = picture([
    { at: (y) => (y < 90 ? curve(y) : -99), power: 180 },
    { at: () => 450, power: 70 },
  ]);
  const found = errors(trace(lit, picture([], { seed: 2 })));
  expect(found).toHaveLength(90);
  expect(rms(found)).toBeLessThan(0.05);
});

test('a camera on its side is traced by columns', () => {
  const found = errors(trace(picture([{ at: curve, power: 150 }], { onSide: true }), undefined, { across: 'columns' }));
  expect(found).toHaveLength(HEIGHT);
  expect(rms(found)).toBeLessThan(0.06);
});

test('the threshold rises with the noise', () => {
  expect(trace(picture([], { noise: 14 }), picture([], { noise: 14, seed: 2 }))).toEqual([]);
});

test('smoothing lowers the scatter and keeps a corner', () => {
  const corner = (y) => 200 + Math.abs(y - 60);
  const random = seededRandom(3);
  const segment = Array.from({ length: HEIGHT }, (_, line) => ({
    line,
    centre: corner(line) + 0.05 * random.gaussian(),
  }));
  const smoothed = errors([smoothSegment(segment, centreNoise([segment]))], corner);
  expect(rms(smoothed)).toBeLessThan(0.75 * rms(errors([segment], corner)));
  expect(Math.abs(smoothed[60])).toBeLessThan(0.25);
});
