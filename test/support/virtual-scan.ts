// Scan folders straight from the virtual rig's optics, with no devices in between.
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { seededRandom } from '../../app/geometry/random.ts';
import { geometryOf } from '../../native-bridge/virtual/geometry.ts';
import { photograph } from '../../native-bridge/virtual/optics/photograph.ts';
import { DIM_EXPOSURE } from '../../native-bridge/virtual/virtual-camera.ts';

export { trueDistances, trueVolume } from './true-shape.ts';

function startScan(folder, { seed = 0, width = 640, laserColour = 'red' }) {
  const build = { seed, width, laserColour };
  const scan = { format: 'turnstone-scan', version: 1, frames: [] };
  let shot = 0;
  mkdirSync(folder, { recursive: true });
  const save = (file, scene) =>
    writeFileSync(join(folder, file), photograph(build, { angle: 0, lasers: [], exposure: 1, shot: shot++, ...scene }));
  const add = (frame, scene) => {
    save(frame.file, { ...scene, lasers: frame.laser === undefined ? [] : [frame.laser] });
    scan.frames.push(frame);
  };
  const writeJson = (file, value) => writeFileSync(join(folder, file), JSON.stringify(value));
  return { rig: geometryOf(build).rig, scan, save, add, writeJson };
}

const stem = (step) => String(step).padStart(3, '0');

/**
 * Writes a scan with its true rig.json, and gives a ScanSource with `specimen` (for `trueDistances`) and `trueAngles`.
 * `lasers`: [] for photos, [0] or [0, 1] for a laser scan. `angleError`: deviation in degrees, from the second step on.
 * `trueAngle(angle, step)` overrides where the disk really is, for a reversed table or skipped steps.
 * Also `object`, `onSide`, `placing`, `texture` (0 is smooth), `seed`, `width` and `laserColour`.
 */
export function writeVirtualScan(folder, options = {}) {
  const { object = 'pear', onSide, placing, texture, steps = 36, lasers = [], offFrames = true } = options;
  const { background = lasers.length === 0, angleError = 0, trueAngle = (angle) => angle } = options;
  const { rig, scan, save, add, writeJson } = startScan(folder, options);
  const specimen = { object, onSide, placing, texture };
  const exposure = lasers.length > 0 ? DIM_EXPOSURE : 1;
  const random = seededRandom(1 + (options.seed ?? 0));
  if (background) {
    scan.background = 'empty.jpg';
    save(scan.background, { exposure });
  }
  const trueAngles = Array.from({ length: steps }, (_, step) => {
    const angle = (360 * step) / steps;
    const scene = {
      exhibit: specimen,
      exposure,
      angle: trueAngle(angle, step) + (step && angleError * random.gaussian()),
    };
    if (offFrames || lasers.length === 0) add({ file: `${stem(step)}.jpg`, angle }, scene);
    for (const laser of lasers) add({ file: `${stem(step)}-laser${laser}.jpg`, angle, laser }, scene);
    return scene.angle;
  });
  writeJson('scan.json', scan);
  writeJson('rig.json', rig);
  return { folder, scan, rig, specimen, trueAngles };
}

/** Writes a calibration scan, with no rig.json: `held` views by hand, then the board on the disk at `angles`. */
export function writeVirtualCalibration(folder, options = {}) {
  const { board = { columns: 11, rows: 6, square: 13, height: 35 }, held = 10, lasers = [0, 1] } = options;
  const { angles = [-45, -30, -15, 0, 15, 30, 45], reversed = false } = options;
  const { rig, scan, add, writeJson } = startScan(folder, options);
  scan.board = board;
  for (let view = 0; view < held; view++) add({ file: `held${view}.jpg` }, { exhibit: { board, held: view } });
  for (const [step, angle] of angles.entries()) {
    const scene = { exhibit: { board }, angle: reversed ? -angle : angle };
    add({ file: `${stem(step)}.jpg`, angle }, scene);
    for (const laser of lasers)
      add({ file: `${stem(step)}-laser${laser}.jpg`, angle, laser }, { ...scene, exposure: DIM_EXPOSURE });
  }
  writeJson('scan.json', scan);
  return { folder, scan, trueRig: rig };
}
