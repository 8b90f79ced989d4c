import { expect, test } from 'vitest';
import { InputError } from '../../../app/errors.ts';
import { boundsOf, countOf } from '../../../app/geometry/cloud.ts';
import { mean, quantile, rms } from '../../../app/geometry/statistics.ts';
import { previewStripe } from '../../../app/laser/preview-stripe.ts';
import { reconstructLaser } from '../../../app/laser/reconstruct-laser.ts';
import { quietContext } from '../../../app/parallel/job.ts';
import { renderedFrames } from '../../support/rendered-frames.ts';
import { trueDistances } from '../../support/true-shape.ts';

const pear = { object: 'pear' };

function scanOf(exhibit, steps, lasers, build) {
  const scan = renderedFrames({ width: 400, ...build });
  for (let step = 0; step < steps; step++)
    for (const laser of lasers) scan.shoot({ angle: (360 * step) / steps, laser }, { exhibit });
  return scan;
}

const both = scanOf(pear, 45, [undefined, 0, 1]);
const reconstruct = ({ frames, rig, pool }, preview) =>
  reconstructLaser({ folder: 'scan', scan: { frames }, rig }, {}, { ...quietContext(pool), preview });
const errorOf = (cloud) => rms(trueDistances(pear, cloud.positions));
const meanColour = ({ colours }) => [0, 1, 2].map((k) => mean(colours.filter((_, i) => i % 3 === k)));

/** The rig as it would be calibrated if the sheets were this much further out. */
const shifted = (shifts) => ({
  ...both,
  rig: { ...both.rig, lasers: both.rig.lasers.map((laser, k) => ({ ...laser, distance: laser.distance + shifts[k] })) },
});

test('two lasers give the object alone, with outward normals, and previews on the way', async () => {
  const previews = [];
  const { cloud, figures, quality } = await reconstruct(both, (part) => previews.push(part));
  expect(errorOf(cloud)).toBeLessThan(0.06);
  expect(boundsOf(cloud.positions).min[2]).toBeGreaterThan(0.4);
  const outward = cloud.positions.map((value, i) => value + cloud.normals[i]);
  expect(quantile(trueDistances(pear, outward), 0.02)).toBeGreaterThan(0.7);
  expect(cloud.confidence.every((value) => value > 0 && value <= 1)).toBe(true);
  expect(figures.laserGapMm).toBeLessThan(0.04);
  expect(quality.grade).toBe('good');
  expect(previews.reduce((sum, part) => sum + countOf(part), 0)).toBeGreaterThan(0.9 * countOf(cloud));
});

test('a small gap between the lasers is measured and closed', async () => {
  const { cloud, figures, notes } = await reconstruct(shifted([0.2, -0.2]));
  expect(figures.laserGapMm).toBeGreaterThan(0.5);
  expect(figures.laserGapAfterMm).toBeLessThan(0.05);
  expect(errorOf(cloud)).toBeLessThan(0.08);
  expect(notes.join(' ')).toMatch(/mm apart; corrected/);
});

test('a wide gap is left as it is, and makes the cloud poor', async () => {
  const { figures, quality } = await reconstruct(shifted([1.2, -1.2]));
  expect(figures).toMatchObject({ laserGapCorrected: false, reversed: false });
  expect(quality.grade).toBe('poor');
  expect(quality.advice.join(' ')).toMatch(/Calibrate again/);
});

test('two lasers reveal a disk that turned the other way', async () => {
  const frames = both.frames.map((frame) => ({ ...frame, angle: -frame.angle }));
  const { cloud, figures } = await reconstruct({ ...both, frames });
  expect(figures.reversed).toBe(true);
  expect(errorOf(cloud)).toBeLessThan(0.06);
});

test('one green laser needs no unlit frames, and borrows the true colours', async () => {
  const { cloud } = await reconstruct(scanOf(pear, 24, [1], { laserColour: 'green' }));
  expect(countOf(cloud)).toBeGreaterThan(2000);
  // A pixel is 1.4 mm of depth here, and the pear's mottling lies under the stripe.
  expect(errorOf(cloud)).toBeLessThan(0.15);
  const [red, green] = meanColour(cloud);
  const [trueRed, trueGreen] = meanColour((await reconstruct({ ...both, frames: both.frames.slice(0, 30) })).cloud);
  expect(Math.abs(green / red - trueGreen / trueRed)).toBeLessThan(0.1);
});

test('the teeth of a coarsely scanned gear do not pass for a gap', async () => {
  const { figures } = await reconstruct(scanOf({ object: 'gear' }, 40, [0, 1]));
  expect(figures.laserGapCorrected).toBeFalsy();
  expect(figures.laserGapMm ?? 0).toBeLessThan(0.05);
});

test('an empty disk is refused', async () => {
  await expect(reconstruct(scanOf(undefined, 4, [undefined, 0]))).rejects.toThrow(InputError);
});

test('one frame gives a preview in the object frame, on a reversed table too', async () => {
  const [unlit, frame] = both.frames.slice(30);
  const preview = (rig, angle) => both.pool.run(previewStripe, { rig, frame: { ...frame, angle }, unlit: unlit.file });
  const cloud = await preview(both.rig, frame.angle);
  expect(countOf(cloud)).toBeGreaterThan(80);
  expect(errorOf(cloud)).toBeLessThan(0.1);
  expect(await preview({ ...both.rig, disk: { ...both.rig.disk, reversed: true } }, -frame.angle)).toEqual(cloud);
});
