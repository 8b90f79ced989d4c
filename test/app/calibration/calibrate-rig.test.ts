import { expect, test } from 'vitest';
import { USUAL_BOARD as board } from '../../../app/calibration/board.ts';
import { calibrateRig } from '../../../app/calibration/calibrate-rig.ts';
import { unturnRig } from '../../../app/calibration/unturn-rig.ts';
import { invert } from '../../../app/geometry/rigid.ts';
import { distance } from '../../../app/geometry/vec3.ts';
import { Sheet } from '../../../app/laser/sheet.ts';
import { quietContext } from '../../../app/parallel/job.ts';
import { inlinePool } from '../../../app/parallel/task.ts';
import { renderedFrames } from '../../support/rendered-frames.ts';

const shots = renderedFrames({ laserColour: 'green' });
for (let held = 0; held < 7; held++) shots.shoot({}, { exhibit: { board, held }, exposure: 1 });
for (const angle of [-40, -20, 0, 20, 40]) {
  shots.shoot({ angle }, { exhibit: { board }, exposure: 1 });
  for (const laser of [0, 1]) shots.shoot({ angle, laser }, { exhibit: { board } });
}
const truth = shots.rig;

/** A start as rough as OpenCV's could ever be; the command's test runs the real one. */
const roughLens = async (_points, _views, { width, height }) => {
  const focal = 1.02 * truth.camera.fx;
  return { width, height, fx: focal, fy: focal, cx: width / 2, cy: height / 2, skew: 0, distortion: [0, 0, 0, 0, 0] };
};
const calibrate = (frames, more = {}, pool = shots.pool) =>
  calibrateRig({ folder: 'board', board, frames, ...more }, roughLens, quietContext(pool));
const withAngles = (change) =>
  shots.frames.map((frame) => ({ ...frame, angle: frame.angle === undefined ? undefined : change(frame.angle) }));
const unlit = (frames) => frames.filter((frame) => frame.laser === undefined);
const cameraError = (rig) => distance(invert(rig.disk).translation, invert(truth.disk).translation);
const pointError = (rig, laser) =>
  distance(...[rig, truth].map((one) => new Sheet(one, laser).pointAt(laser ? 280 : 200, 170)));

test('lens, disk and lasers are found, within the error that the verdict gives', async () => {
  const { rig, report } = await calibrate(shots.frames);
  expect(Math.abs(rig.camera.fx / truth.camera.fx - 1)).toBeLessThan(0.0008);
  expect(cameraError(rig)).toBeLessThan(0.3);
  expect(rig.disk.reversed).toBeUndefined();
  expect(rig.lasers.map((laser) => laser.colour)).toEqual(['green', 'green']);
  expect(report.errorMm).toBeLessThan(0.15);
  for (const laser of [0, 1]) expect(pointError(rig, laser)).toBeLessThan(report.errorMm);
  expect(rig.calibration.quality.grade).toBe('good');
});

test('a camera on its side, a reversed table and a single laser', async () => {
  const onSide = ({ width, height, data }) => {
    const turned = new Uint8Array(data.length);
    for (let at = 0; at < width * height; at++) {
      const to = 3 * ((at % width) * height + height - 1 - Math.floor(at / width));
      for (let k = 0; k < 3; k++) turned[to + k] = data[3 * at + k];
    }
    return { width: height, height: width, channels: 3, data: turned };
  };
  const pool = inlinePool({ readImage: async (_, file) => onSide(shots.images.get(file)) });
  const frames = withAngles((angle) => (360 - angle) % 360).filter((frame) => frame.laser !== 0);
  const { rig } = await calibrate(frames, {}, pool);
  expect(rig.disk.reversed).toBe(true);
  expect(rig.lasers[0].calibrated).toBe(false);
  expect(cameraError(rig)).toBeLessThan(0.3);
  expect(pointError(unturnRig(rig, { transposed: true, flipX: true, flipY: false }), 1)).toBeLessThan(0.15);
});

test('a known lens is kept, and a wrong gear ratio is named', async () => {
  const frames = unlit(withAngles((angle) => 2 * angle)).slice(7);
  const { rig, report } = await calibrate(frames, { camera: truth.camera });
  expect(rig.camera).toEqual(truth.camera);
  expect(report.quality.grade).toBe('poor');
  expect(report.quality.advice.join(' ')).toMatch(/turns 0\.500° for each degree/);
});

test('views that are all alike make a poor calibration', async () => {
  const facing = shots.frames.find((frame) => frame.angle === 0);
  const { report } = await calibrate([0, 1, 2].map(() => ({ file: facing.file })));
  expect(report.quality.grade).toBe('poor');
});

test('what cannot be calibrated is refused with its cause', async () => {
  const standing = shots.frames.slice(7);
  const lens = { camera: truth.camera };
  const stuck = [0, 20, 40].map((angle) => ({ file: standing[0].file, angle }));
  await expect(calibrate(stuck, lens)).rejects.toThrow(/turned by only 0°/);
  const dark = unlit(standing).flatMap((frame) => [frame, { ...frame, laser: 0 }]);
  await expect(calibrate(dark, lens)).rejects.toThrow(/Laser 0 shows on the board in 0 views/);
  await expect(calibrate(stuck, { board: { ...board, columns: 12 } })).rejects.toThrow(
    /11 × 6 inner corners, not 12 × 6/,
  );
  await expect(calibrate(stuck, { board: { ...board, height: undefined } })).rejects.toThrow(/height/);
});
