import { join } from 'node:path';
import { expect, test } from 'vitest';
import { USUAL_BOARD as board } from '../../../app/calibration/board.ts';
import { settingsSchema } from '../../../app/devices/settings.ts';
import { inlinePool } from '../../../app/parallel/task.ts';
import { calibrationService } from '../../../main/calibration/calibration-service.ts';
import { readImage } from '../../../native-bridge/images/read-image.ts';
import { geometryOf } from '../../../native-bridge/virtual/geometry.ts';
import { photograph } from '../../../native-bridge/virtual/optics/photograph.ts';
import { scratchFolder } from '../../support/cli.ts';

const build = { seed: 1, width: 400, laserColour: 'red' };
const watcher = { signal: new AbortController().signal, onProgress() {}, onPreview() {} };
const request = { board, lasers: [], radius: 90, keepLens: true };

/** A calibrated station whose motor is plugged in the wrong way round. */
function stationShowing(exhibit) {
  const state = { settings: settingsSchema.parse({}), rig: geometryOf(build).rig, angle: 0 };
  const scanner = {
    slowCamera: true,
    present: () => false,
    zero() {},
    setLasers: async () => {},
    async turnTo(angle) {
      state.angle = angle;
      return angle;
    },
    grab: async () => ({
      bytes: photograph(build, { exhibit, angle: -state.angle, lasers: [], exposure: 1, shot: 0 }),
      extension: 'jpg',
    }),
  };
  const devices = {
    pool: inlinePool({ readImage }),
    use: (_activity, _signal, work) => work(scanner),
    settings: async () => state.settings,
    rig: async () => state.rig,
    configure: async (settings) => Object.assign(state, { settings }),
    saveRig: async (rig) => Object.assign(state, { rig }),
  };
  const folder = scratchFolder();
  return { state, service: calibrationService({ devices, library: { stationFile: (name) => join(folder, name) } }) };
}

test('a reversed motor is corrected on saving, and losing the lasers needs a second yes', async () => {
  const { state, service } = stationShowing({ board });
  const before = state.rig;
  const { objection, report } = await service['calibration.measure'](request, watcher);
  expect(report.quality.grade).toBe('good');
  expect(objection).toMatch(/fewer lasers/);
  await expect(service['calibration.save']({ force: false })).rejects.toThrow(/was not saved/);
  expect(state).toMatchObject({ rig: before, settings: { reversed: false } });
  await service['calibration.save']({ force: true });
  expect(state).toMatchObject({ rig: { disk: { radius: 90, reversed: undefined } }, settings: { reversed: true } });
});

test('the disk does not turn until the board is in view', async () => {
  const { state, service } = stationShowing(undefined);
  await expect(service['calibration.measure'](request, watcher)).rejects.toThrow(/No chessboard is in view/);
  expect(state.angle).toBe(0);
});
