import { appendFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as wait } from 'node:timers/promises';
import fc from 'fast-check';
import { afterEach, expect, test, vi } from 'vitest';
import { CancelledError } from '../../../app/errors.ts';
import { seededRandom } from '../../../app/geometry/random.ts';
import { startVc0706 } from '../../../native-bridge/cameras/vc0706.ts';
import { watchFolder } from '../../../native-bridge/cameras/watched-folder.ts';
import { DeviceFault } from '../../../native-bridge/serial/fault.ts';
import { Port } from '../../../native-bridge/serial/port.ts';
import { Vc0706Emulator } from '../../../native-bridge/virtual/emulators/vc0706-emulator.ts';
import { encodeFrame } from '../../../native-bridge/virtual/optics/jpeg.ts';
import { scratchFolder } from '../../support/cli.ts';
import { damaging, inFakeTime, tappedCable } from '../../support/devices.ts';

afterEach(() => void vi.useRealTimers());

/** Told apart by their widths. */
function pictureOf(width) {
  const random = seededRandom(width);
  return encodeFrame({
    width,
    height: 24,
    channels: 3,
    data: Uint8Array.from({ length: 72 * width }, () => random.below(256)),
  });
}

async function serialCamera() {
  vi.useFakeTimers();
  const scene = { bytes: pictureOf(32) };
  const { line, open } = tappedCable(new Vc0706Emulator(() => scene.bytes));
  return { scene, line, camera: await inFakeTime(startVc0706(new Port(await open()))) };
}

test('a VC0706 that was left frozen gives the present picture, whatever bytes it holds', async () => {
  const { scene, camera } = await serialCamera();
  for (const width of [40, 41, 42]) {
    scene.bytes = pictureOf(width);
    scene.bytes.set([0x76, 0, 0x32, 0, 0], 1022);
    expect((await inFakeTime(camera.grab({}))).bytes).toEqual(scene.bytes);
  }
});

test('damaged replies of a VC0706 give a picture of the right length, or a fault', async () => {
  const outcomes = new Set();
  const property = fc.asyncProperty(fc.integer(), fc.constantFrom(0.0003, 0.003, 0.1), async (seed, chance) => {
    const { scene, line, camera } = await serialCamera();
    line.toHost = damaging(seed, chance);
    const outcome = await inFakeTime(camera.grab({})).catch((error) => error);
    if (!(outcome instanceof DeviceFault)) expect(outcome.bytes.length).toBe(scene.bytes.length);
    outcomes.add(outcome instanceof DeviceFault);
  });
  await fc.assert(property, { seed: 4, numRuns: 40 });
  expect(outcomes.size).toBe(2);
});

test('a watched folder gives only a new, whole picture of its own', async () => {
  const [folder, elsewhere] = [scratchFolder(), scratchFolder()];
  writeFileSync(join(folder, 'old.jpg'), pictureOf(8));
  writeFileSync(join(elsewhere, 'private.jpg'), pictureOf(9));
  const grabbing = (await watchFolder(folder, false)).grab({});
  await wait(200);
  const fresh = pictureOf(16);
  symlinkSync(join(elsewhere, 'private.jpg'), join(folder, 'link.jpg'));
  writeFileSync(join(folder, 'notes.txt'), pictureOf(10));
  writeFileSync(join(folder, 'NEW.JPG'), fresh.subarray(0, -100));
  await wait(200);
  appendFileSync(join(folder, 'NEW.JPG'), fresh.subarray(-100));
  expect((await grabbing).bytes).toEqual(fresh);
});

test('from a camera on a timer the first new picture is passed over, and waiting can be cancelled', async () => {
  const folder = scratchFolder();
  const camera = await watchFolder(folder, true);
  const grabbing = camera.grab({});
  await wait(200);
  let width = 8;
  const timer = setInterval(() => writeFileSync(join(folder, `${width}.jpg`), pictureOf(width++)), 150);
  expect((await grabbing.finally(() => clearInterval(timer))).width).toBeGreaterThan(8);
  await expect(camera.grab({ signal: AbortSignal.timeout(50) })).rejects.toThrow(CancelledError);
});
