import { expect, test } from 'vitest';
import { seededRandom } from '../../../app/geometry/random.ts';
import { transformPoint } from '../../../app/geometry/rigid.ts';
import { mean, rms } from '../../../app/geometry/statistics.ts';
import { chooseDirection, elevationOf, guessTable } from '../../../app/stereo/poses/first-guess.ts';
import { anglePriors, axisPriors, focalPriors } from '../../../app/stereo/poses/priors.ts';
import { refineTable } from '../../../app/stereo/poses/refine-table.ts';
import {
  ANGLE,
  AXIS,
  angleOf,
  FOCAL,
  focalFactorOf,
  newTable,
  poseOf,
  SLIDE,
  slotOf,
  WOBBLE,
} from '../../../app/stereo/poses/table.ts';
import { diskOf } from './scenes.ts';

const COUNT = 24;
const FOCAL_PIXELS = 1400;
const views = [...Array(COUNT).keys()];
const angles = views.map((view) => 15 * view);
const commanded = (disk = diskOf()) => newTable(disk, [0, 0, 30], angles);

/** Tracks with noise and outliers, from a table with 0.3° of play that `spoil` has changed further. */
function scene(spoil = () => {}, disk = diskOf()) {
  const random = seededRandom(7);
  const truth = commanded(disk);
  const play = views.map(() => 0.3 * random.gaussian());
  for (const view of views) truth.values[slotOf(view, ANGLE)] = play[view] - mean(play);
  spoil(truth, random);
  const poses = views.map((view) => poseOf(truth, view));
  const tracks = Array.from({ length: 40 * COUNT }, (_, i) => {
    const point = [80 * random.uniform() - 40, 80 * random.uniform() - 40, 70 * random.uniform()];
    const seenIn = [0, 1, 2, 3].map((k) => (i + k) % COUNT);
    const noise = (i % 23 ? 0.05 : 4) / FOCAL_PIXELS;
    const rays = seenIn.flatMap((view) => {
      const [x, y, z] = transformPoint(poses[view], point);
      return [x, y].map((value) => (focalFactorOf(truth) * value) / z + noise * random.gaussian());
    });
    return { views: seenIn, rays };
  });
  return { truth, observations: { tracks, focal: FOCAL_PIXELS } };
}

function refined(spoil) {
  const { truth, observations } = scene(spoil);
  const found = refineTable(commanded(), observations, {});
  return { ...found, angleError: rms(views.map((view) => angleOf(found.table, view) - angleOf(truth, view))) };
}

test('angles are corrected in the commanded frame, and a true rig is left alone', () => {
  const found = refined();
  expect(found.angleError).toBeLessThan(0.02);
  expect(found).toMatchObject({ corrected: [], skips: [], slides: [], breaks: [], loopClosed: true });
});

test('a wrong axis and focal length are found', () => {
  const { table, corrected } = refined(({ values }) => values.set([0.4, -0.3, 0.8, 0.06]));
  expect(corrected).toEqual(['axis', 'focal']);
  expect([...AXIS, FOCAL].map((slot) => table.values[slot])).toEqual(
    [0.4, -0.3, 0.8].map((value) => expect.closeTo(value, 1)).concat(expect.closeTo(0.06, 2)),
  );
});

test('wobble is taken up', () => {
  const found = refined(({ values }, random) => {
    for (const view of views) for (const part of WOBBLE) values[slotOf(view, part)] = 0.05 * random.gaussian();
  });
  expect(found.corrected).toContain('wobble');
  expect(found.error).toBeLessThan(0.06);
});

test('skipped steps are found, and the views before them keep their angles', () => {
  const found = refined(({ values }) => {
    for (const view of views.slice(9)) values[slotOf(view, ANGLE)] -= 6;
  });
  expect(found.skips).toEqual([{ view: 9, degrees: expect.closeTo(-6, -0.3) }]);
  expect(found.angleError).toBeLessThan(0.5);
  expect(found.error).toBeLessThan(0.06);
});

test('an object that slid is found', () => {
  const found = refined(({ values }) => values.set([2, -1], slotOf(15, SLIDE[0])));
  expect(found.slides).toEqual([15]);
  expect(SLIDE.map((part) => found.table.values[slotOf(15, part)])).toEqual([
    expect.closeTo(2, 1),
    expect.closeTo(-1, 1),
  ]);
});

test('a place that no track crosses is told', () => {
  const { observations } = scene();
  const tracks = observations.tracks.filter((track) => !track.views.slice(1).includes(5));
  expect(refineTable(commanded(), { ...observations, tracks }, {})).toMatchObject({ breaks: [5], loopClosed: false });
});

test('a reversed disk is found even by a level camera', () => {
  const disk = diskOf({ down: 0 });
  const { observations } = scene((truth) => Object.assign(truth, { nominal: angles.map((angle) => -angle) }), disk);
  expect(chooseDirection(commanded(disk), observations, axisPriors(1, 3)).nominal[1]).toBe(-15);
});

test.each([0.05, -Math.PI / 2, Math.PI])(
  'with no rig, the axis and the lens of a camera rolled by %f are found',
  (roll) => {
    const { observations } = scene(({ values }) => values.set([0.25], FOCAL), diskOf({ down: 0.4, roll }));
    const table = guessTable(
      observations,
      angles,
      [0.01, 0, 1],
      [...anglePriors(COUNT, 0.3), ...axisPriors(60, 200), ...focalPriors(0.4)],
    );
    expect(Math.abs(elevationOf(table) - 22.9)).toBeLessThan(0.5);
    expect(Math.abs(table.values[FOCAL] - 0.25)).toBeLessThan(0.02);
    expect(table.nominal[1]).toBe(15);
  },
);
