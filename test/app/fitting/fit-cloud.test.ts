import { describe, expect, it } from 'vitest';
import { InputError } from '../../../app/errors.ts';
import { assessDeviation } from '../../../app/fitting/assess/deviation.ts';
import { prepareCloud } from '../../../app/fitting/prepare/prepare-cloud.ts';
import { seededRandom } from '../../../app/geometry/random.ts';
import { banana, errorFrom, fitPoints, ofBall, pointsOn, posed, waves } from './surface/shapes.ts';

const { sin, cos, PI } = Math;
const joined = (...parts) => Float64Array.from(parts.flatMap((part) => [...part]));

describe('refusals', () => {
  const patch = pointsOn(waves, 200);
  it.each([
    [/Too few points: the cloud has 0/, new Float64Array(), {}],
    [/Too few points: the cloud has 12,/, pointsOn(waves, 12), {}],
    [/duplicates/, pointsOn((s) => [Math.floor(3 * s), 2, 3], 5000), {}],
    [
      /collinear/,
      pointsOn(
        posed((s) => [80 * s, 0, 0]),
        3000,
      ),
      {},
    ],
    [
      /collinear/,
      pointsOn(
        posed((s) => [80 * s, 0, 0]),
        3000,
        0.05,
      ),
      {},
    ],
    [/no method "magic"/, patch, { method: 'magic' }],
    [/tolerance must be/, patch, { toleranceMm: 0 }],
    [/control net of 3x9/, patch, { control: [3, 9] }],
    [/no setting "gamma"/, patch, { method: 'surface', settings: { gamma: 1 } }],
    [/"beta" must be a number from/, patch, { method: 'surface', settings: { beta: 0 } }],
  ])('%s', async (message, positions, request) => {
    const error = await fitPoints(positions, request).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(InputError);
    expect(error.message).toMatch(message);
  });
});

it('measures the noise, and drops strays and duplicates but not a sparse part', () => {
  const random = seededRandom(5);
  const dense = pointsOn(waves, 8000, 0.04);
  const sparse = pointsOn((s, t) => waves(1 + s, t), 300, 0.04);
  const strays = pointsOn((s, t) => [60 * s, 40 * t, 15 + 60 * random.uniform()], 60);
  const { noise, duplicates, places } = prepareCloud({
    positions: joined(dense, sparse, strays, dense.subarray(0, 30), [NaN, 0, 0]),
  });
  expect(noise.fineMm / 0.04).toBeCloseTo(1, 1);
  expect(duplicates).toBe(10);
  expect(places.subarray(0, 8300).filter((place) => place < 0).length).toBeLessThan(4);
  expect(places.subarray(8300, 8360).filter((place) => place < 0).length).toBeGreaterThan(54);
  expect([places[8360], places.at(-1)]).toEqual([places[0], -1]);
});

it('counts a missed region as error, and only lone points as strays', () => {
  const positions = pointsOn(waves, 20_000);
  const random = seededRandom(2);
  const distances = Float32Array.from({ length: 20_000 }, (_, i) => {
    if (positions[3 * i] < 6 && positions[3 * i + 1] < 4) return 2;
    return i % 400 === 0 ? 3 : 0.02 * random.gaussian();
  });
  const deviation = assessDeviation(positions, distances, 0.026);
  expect(Math.abs(deviation.strays - 50)).toBeLessThan(12);
  expect(deviation.rms).toBeCloseTo(0.2, 1);
  expect(deviation.missed).toHaveLength(1);
  expect(deviation.missed[0].at[0]).toBeLessThan(7);
});

it('keeps its precision in map coordinates, and gives a distance for every point', async () => {
  const shape = posed(waves, [5e8, -4e9, 1e5]);
  const positions = joined(pointsOn(shape, 4000, 0.01), posed(() => [30, 20, 50], [5e8, -4e9, 1e5])());
  const { model, report, distances } = await fitPoints(positions, { method: 'surface' });
  expect(errorFrom(model, (s, t) => shape(0.1 + 0.8 * s, 0.1 + 0.8 * t))).toBeLessThan(0.008);
  expect(report.strays).toBe(1);
  expect(Math.abs(distances[4000])).toBeGreaterThan(47);
});

it('stops at the noise when the tolerance is below it, and says so', async () => {
  const { report } = await fitPoints(pointsOn(waves, 4000, 0.05), { method: 'surface', toleranceMm: 0.001 });
  expect(report.toleranceMet).toBe(false);
  expect(report.controlPoints).toBeLessThan(600);
  expect(report.quality.advice.join(' ')).toMatch(/noise of 0.05/);
});

describe('auto', () => {
  it('takes a true sphere as one', async () => {
    const { report } = await fitPoints(pointsOn(posed(ofBall((...unit) => unit.map((x) => 20 * x))), 3000, 0.02));
    expect(report).toMatchObject({ method: 'spherical', degrees: [2, 2], solid: true, toleranceMet: true });
    expect(report.notes[0]).toMatch(/^Chose spherical/);
  });

  it('makes a good solid of a banana, and says what else it tried', async () => {
    const { model, report } = await fitPoints(pointsOn(banana, 6000, 0.03));
    expect(report).toMatchObject({ solid: true, toleranceMet: true });
    expect(errorFrom(model, banana)).toBeLessThan(0.02);
    expect(report.notes.at(-1)).toMatch(/^Also tried/);
  });

  it('gives its best for two separate things, with the region missed and advice', async () => {
    const lump = ofBall((x, y, z) => [20 * x + 4 * y * y, 15 * y + 3 * sin(PI * z), 25 * z + 3 * cos(2 * x)]);
    const crumb = ofBall((x, y, z) => [60 + 6 * x, 5 * y, 7 * z]);
    const { report } = await fitPoints(joined(pointsOn(lump, 5000, 0.03), pointsOn(crumb, 500, 0.03)));
    expect(report).toMatchObject({ solid: true, toleranceMet: false, quality: { grade: 'poor' } });
    expect(report.strays).toBeLessThan(50);
    expect(report.missedRegions[0].at[0]).toBeGreaterThan(20);
    expect(report.quality.advice.join(' ')).toMatch(/separate pieces/);
  });
});
