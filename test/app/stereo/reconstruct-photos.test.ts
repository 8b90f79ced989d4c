import { beforeAll, expect, test } from 'vitest';
import { InputError } from '../../../app/errors.ts';
import { boundsOf, countOf } from '../../../app/geometry/cloud.ts';
import { quantile, rms } from '../../../app/geometry/statistics.ts';
import { quietContext } from '../../../app/parallel/job.ts';
import { inlinePool } from '../../../app/parallel/task.ts';
import { previewPair } from '../../../app/stereo/preview-pair.ts';
import { reconstructPhotos } from '../../../app/stereo/reconstruct-photos.ts';
import { readImage } from '../../../native-bridge/images/read-image.ts';
import { scratchFolder } from '../../support/cli.ts';
import { trueDistances, writeVirtualScan } from '../../support/virtual-scan.ts';

const PIXEL_MM = 0.6;
const pool = inlinePool({ readImage });
const run = (source, options = {}, preview = undefined) =>
  reconstructPhotos(source, options, { ...quietContext(pool), preview });
const withScan = (source, change) => ({ ...source, scan: { ...source.scan, ...change } });
const errorOf = (source, positions, share) => quantile(trueDistances(source.specimen, positions).map(Math.abs), share);

let pear;
let result;
const parts = [];
beforeAll(async () => {
  pear = writeVirtualScan(scratchFolder(), { steps: 24, width: 480, angleError: 0.3 });
  result = await run(pear, {}, (part) => parts.push(part));
});

test('a speckled pear on a sloppy table is measured, with nothing else in the cloud', () => {
  const { cloud, figures, quality, uncertaintyMm } = result;
  expect(errorOf(pear, cloud.positions, 0.9)).toBeLessThan(0.1);
  expect(errorOf(pear, cloud.positions, 1)).toBeLessThan(1.5);
  expect(uncertaintyMm / rms(trueDistances(pear.specimen, cloud.positions))).toBeGreaterThan(0.5);
  expect(quality.grade).toBe('good');
  expect(figures.measuredShare).toBeGreaterThan(0.97);
  const steps = figures.anglesDegrees.slice(1).map((angle, i) => angle - figures.anglesDegrees[i]);
  expect(rms(steps.map((step, i) => step - pear.trueAngles[i + 1] + pear.trueAngles[i]))).toBeLessThan(0.04);
});

test('its points carry colour, an outward normal and a confidence', () => {
  const { positions, normals, colours, confidence } = result.cloud;
  const lifted = positions.map((value, k) => value + normals[k]);
  expect(quantile(trueDistances(pear.specimen, lifted), 0.01)).toBeGreaterThan(0.8);
  expect(confidence.every((weight) => weight > 0 && weight <= 1)).toBe(true);
  const [green, blue] = [1, 2].map((channel) =>
    quantile(
      colours.filter((_, k) => k % 3 === channel),
      0.5,
    ),
  );
  expect(green).toBeGreaterThan(1.5 * blue);
});

test('previews come in parts, and from two frames alone', async () => {
  expect(parts.length).toBe(24);
  expect(errorOf(pear, parts[5].positions, 0.9)).toBeLessThan(PIXEL_MM);
  const frames = [3, 4].map((i) => ({ file: pear.scan.frames[i].file, angle: pear.trueAngles[i] }));
  const quick = await pool.run(previewPair, { folder: pear.folder, rig: pear.rig, background: 'empty.jpg', frames });
  expect(countOf(quick)).toBeGreaterThan(500);
  expect(errorOf(pear, quick.positions, 0.9)).toBeLessThan(PIXEL_MM);
});

test('with no rig and no background, one length gives the other', async () => {
  const { cloud } = await run(
    { ...withScan(pear, { background: undefined }), rig: undefined },
    { knownLength: { of: 'height', mm: 50 } },
  );
  const [found, calibrated] = [cloud, result.cloud].map(({ positions }) => boundsOf(positions));
  expect(found.max[2]).toBeCloseTo(50, 6);
  const slenderness = ({ min, max }) => max[2] / (max[0] - min[0]);
  expect(Math.abs(slenderness(found) / slenderness(calibrated) - 1)).toBeLessThan(0.03);
});

test('a smooth, glossy pear on a reversed table is measured by its outlines', async () => {
  const smooth = writeVirtualScan(scratchFolder(), { steps: 24, width: 480, texture: 0, trueAngle: (angle) => -angle });
  const { cloud, figures, quality } = await run(smooth);
  expect(errorOf(smooth, cloud.positions, 0.9)).toBeLessThan(0.2);
  expect(errorOf(smooth, cloud.positions, 1)).toBeLessThan(1);
  expect(figures.reversed).toBe(true);
  expect(figures.measuredShare).toBeGreaterThan(0.9);
  expect(quality.advice.join()).toMatch(/outlines, which miss hollows/);
});

const allOf = (file) => pear.scan.frames.map(({ angle }) => ({ file, angle }));

test.each([
  ['an empty disk', () => withScan(pear, { frames: allOf('empty.jpg') }), /disk looks empty: empty\.jpg/],
  [
    'an empty disk and no background',
    () => withScan(pear, { frames: allOf('empty.jpg'), background: undefined }),
    /looks empty: nothing moves/,
  ],
  ['a disk that stood still', () => withScan(pear, { frames: allOf('000.jpg') }), /did not turn: 000\.jpg/],
  [
    'one photo without the object',
    () => withScan(pear, { frames: pear.scan.frames.with(7, { file: 'empty.jpg', angle: 105 }) }),
    /^empty\.jpg does not show the object/,
  ],
  [
    'photos of another size',
    () => ({ ...pear, rig: { ...pear.rig, camera: { ...pear.rig.camera, width: 640 } } }),
    /\d{3}\.jpg is 480.*640/,
  ],
  [
    'a rig that looks elsewhere',
    () => ({ ...pear, rig: { ...pear.rig, disk: { ...pear.rig.disk, translation: [400, 0, 300] } } }),
    /rig\.json puts the disk far/,
  ],
])('%s is refused with its cause', async (_, source, message) => {
  const error = await run(source()).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toMatch(message);
});
