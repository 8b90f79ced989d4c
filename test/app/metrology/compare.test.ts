import { describe, expect, it } from 'vitest';
import { filterPoints } from '../../../app/geometry/cloud.ts';
import { seededRandom } from '../../../app/geometry/random.ts';
import { rotationFromVector, transformPositions } from '../../../app/geometry/rigid.ts';
import { allIndices } from '../../../app/geometry/statistics.ts';
import { compareCloud, comparisonNotes } from '../../../app/metrology/compare.ts';
import { evenPlaces } from '../../../app/metrology/coverage.ts';
import { histogramOf, judgeBand, summariseDeviation } from '../../../app/metrology/deviation.ts';
import { DEVIATION_STOPS, deviationColours, INFERRED_COLOUR } from '../../../app/metrology/deviation-colours.ts';
import { meshModel } from '../../../app/metrology/model-mesh.ts';
import { bandVerdict } from '../../../app/metrology/readout.ts';
import { ball, ballPoints, cornersOf, plate, sheet } from '../../support/exact-models.ts';

function plateDistance(x, y, z) {
  const across = [Math.abs(x) - 30, Math.abs(y) - 20];
  const outline = Math.hypot(...across.map((d) => Math.max(d, 0))) + Math.min(Math.max(...across), 0);
  const sides = [Math.max(outline, 8 - Math.hypot(x - 10, y)), Math.abs(z - 5) - 5];
  return Math.hypot(...sides.map((d) => Math.max(d, 0))) + Math.min(Math.max(...sides), 0);
}

const pointsOn = (model, count) => evenPlaces(meshModel(model), count);

describe('compareCloud', () => {
  const { model } = plate();
  const mesh = meshModel(model, 0.001);
  const soup = { positions: cornersOf(mesh.positions, mesh.triangles), triangles: allIndices(mesh.triangles.length) };

  it.each(Object.entries({ model, mesh, soup }))(
    'signs the distance from a %s, off its edges and corners too',
    async (_, reference) => {
      const random = seededRandom(3);
      const positions = Float64Array.from(
        { length: 6000 },
        (_, i) => [70, 50, 20][i % 3] * (random.uniform() - 0.5) + [0, 0, 5][i % 3],
      );
      const { distances } = await compareCloud({ positions }, reference);
      const errors = distances.map((found, i) =>
        Math.abs(found - plateDistance(...positions.subarray(3 * i, 3 * i + 3))),
      );
      expect(Math.max(...errors)).toBeLessThan(0.02);
    },
  );

  it('undoes a small shift, and is not drawn toward a dent', async () => {
    const { model: wavy } = sheet();
    const truth = pointsOn(wavy, 1000);
    const dented = truth.map((value, i) => (i % 3 === 2 && truth[i - 2] < 8 ? value - 0.5 : value));
    const positions = transformPositions(
      { rotation: rotationFromVector([0.02, -0.01, 0.03]), translation: [0.5, -0.4, 0.8] },
      dented,
    );
    const { distances } = await compareCloud({ positions }, wavy, { bestFit: true });
    expect(summariseDeviation(distances.filter((_, i) => truth[3 * i] >= 8)).p95).toBeLessThan(0.005);
    expect(summariseDeviation(distances.filter((_, i) => truth[3 * i] < 8)).mean).toBeLessThan(-0.4);
  });

  it('finds a plate from any pose, out of a scan of its top and sides', async () => {
    const all = evenPlaces(mesh, 3000);
    const truth = filterPoints({ positions: all }, (i) => all[3 * i + 2] > 0.5).positions;
    const positions = transformPositions(
      { rotation: rotationFromVector([1.2, -2, 0.7]), translation: [300, 20, -90] },
      truth,
    );
    expect((await compareCloud({ positions }, model, { bestFit: true })).deviation.max).toBeLessThan(0.01);
  });

  it('leaves a cloud on a ball unturned', async () => {
    const positions = ballPoints(90, 20).map((value) => value + 0.3);
    const { referenceFromCloud, deviation } = await compareCloud({ positions }, ball(20).model, { bestFit: true });
    expect(deviation.rms).toBeLessThan(1e-3);
    expect(referenceFromCloud.translation).toEqual([-0.3, -0.3, -0.3].map((value) => expect.closeTo(value, 2)));
    expect(referenceFromCloud.rotation[0]).toBeCloseTo(1, 3);
  });

  it('says when the frames or the units seem to differ', async () => {
    const notesFor = async (positions) =>
      comparisonNotes({ positions }, model, await compareCloud({ positions }, model)).join();
    const on = pointsOn(model, 200);
    expect(await notesFor(on)).toBe('');
    expect(await notesFor(on.map((value) => value + 90))).toMatch(/use the best fit/);
    expect(await notesFor(on.map((value) => value / 1000))).toMatch(/Check the unit/);
  });
});

describe('summaries of the deviation', () => {
  const distances = Float32Array.of(-3, -0.75, -0.25, 0.25, 0.25, 1, 2, NaN);

  it('account for every known distance', () => {
    expect(summariseDeviation(distances)).toMatchObject({ points: 7, lowest: -3, highest: 2, max: 3, median: 0.75 });
    expect(histogramOf(distances, 1, 4)).toEqual({ range: 1, counts: [1, 1, 2, 1], below: 1, above: 1 });
  });

  it('pass a band on the share required', () => {
    expect(judgeBand(distances, 1, 0.7)).toMatchObject({ within: 5 / 7, below: 1 / 7, above: 1 / 7, pass: true });
    expect(bandVerdict(judgeBand(distances, 1))).toBe(
      'Fail: 71.42 % of the points lie within ± 1.000 mm, and 99 % must.',
    );
  });

  it('are coloured so that inside and outside differ in blue, which red-green blindness leaves', () => {
    const [inside, outside, unknown] = [-9, 9, NaN].map((distance) => [...deviationColours([distance], 1)]);
    expect([inside, outside, unknown]).toEqual([DEVIATION_STOPS[0], DEVIATION_STOPS.at(-1), INFERRED_COLOUR]);
    for (let i = 0; i < 3; i++) expect(DEVIATION_STOPS[i][2] - DEVIATION_STOPS[6 - i][2]).toBeGreaterThan(100);
  });
});
