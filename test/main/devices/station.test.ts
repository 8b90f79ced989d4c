import { cpSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { deviceCalls } from '../../../app/contract/devices.ts';
import { CancelledError } from '../../../app/errors.ts';
import { rms } from '../../../app/geometry/statistics.ts';
import { vec3At } from '../../../app/geometry/vec3.ts';
import { DeviceManager } from '../../../main/devices/device-manager.ts';
import { deviceService } from '../../../main/devices/device-service.ts';
import { Library } from '../../../main/library/library.ts';
import { loadCloud } from '../../../main/library/scan-files.ts';
import { reliefHeight } from '../../../native-bridge/virtual/relief.ts';
import { scratchFolder } from '../../support/cli.ts';
import { trueDistances } from '../../support/true-shape.ts';

const virtual = { width: 320 };

async function openBench(settings = { virtual }, folder = scratchFolder()) {
  const bench = { onEvent: () => {} };
  const context = {
    library: await Library.open(folder),
    chosenFolders: new Set(),
    emit: (...event) => bench.onEvent(...event),
  };
  const devices = new DeviceManager(context);
  const handlers = deviceService({ ...context, devices });
  const quiet = { signal: new AbortController().signal, onProgress() {}, onPreview() {} };
  const call = async (name, input = {}, watcher = {}) =>
    handlers[name](deviceCalls[name].input.parse(input), { ...quiet, ...watcher });
  let closing = null;
  const close = () => {
    closing ??= devices.close().then(context.library.close);
    return closing;
  };
  onTestFinished(close);
  if (settings) await call('devices.configure', settings);
  const scanOf = (id) => JSON.parse(readFileSync(join(folder, id, 'scan.json'), 'utf8'));
  return Object.assign(bench, {
    ...context,
    folder,
    devices,
    call,
    close,
    scanOf,
    board: () => devices.virtualRig.board,
  });
}

/** A watcher that acts once, when this share of the scan is done. */
function when(fraction, act) {
  let done = false;
  const onProgress = (progress) => {
    if (done || progress.fraction < fraction) return;
    done = true;
    act();
  };
  return { onProgress };
}

const photos = { name: 'S', plan: { mode: 'photos', steps: 8 } };
const laser = { name: 'S', plan: { mode: 'laser', steps: 8, offFrames: false } };

test('a fresh station scans with its factory calibration, and the cloud grows meanwhile', async () => {
  const { call, scanOf, folder } = await openBench();
  const parts = [];
  const onPreview = ({ cloud }) => cloud && parts.push(...cloud.positions);
  expect(
    await call('capture.start', { name: 'S', plan: { mode: 'laser', steps: 40, lasers: [1] } }, { onPreview }),
  ).toEqual({ id: 'S', end: 'finished' });
  expect(scanOf('S').unfinished).toBeUndefined();
  expect(scanOf('S').frames.slice(2, 4)).toEqual([
    { file: '001.jpg', angle: 9 },
    { file: '001-laser1.jpg', angle: 9, laser: 1 },
  ]);
  expect(JSON.parse(readFileSync(join(folder, 'S', 'rig.json'), 'utf8')).camera.width).toBe(320);
  expect(parts.length).toBeGreaterThan(100);
  expect(rms(trueDistances({ object: 'pear' }, parts))).toBeLessThan(0.5);
});

test.each(['Stop', 'Cancel', 'quit'])('%s with a laser lit darkens it and keeps the frames', async (way) => {
  const bench = await openBench();
  const cancel = new AbortController();
  const end = { Stop: () => bench.call('devices.stop'), Cancel: () => cancel.abort(), quit: bench.close }[way];
  const lit = [];
  bench.onEvent = (name) => name === 'devices.picture' && lit.push(bench.board().lasers) === 5 && end();
  await expect(bench.call('capture.start', laser, { signal: cancel.signal })).rejects.toThrow(CancelledError);
  expect(lit).toEqual([[0], [1], [0], [1], [0]]);
  expect(bench.board().lasers).toEqual([]);
  expect(bench.scanOf('S')).toMatchObject({ unfinished: true, frames: { length: 4 } });
});

test('a laser lit by hand goes off with the window, and an idle cable is missed at once', async () => {
  const { call, devices, board } = await openBench();
  await call('devices.jog', { lasers: [0, 1], turn: 9 });
  expect([board().lasers, board().holdsMotor]).toEqual([[0, 1], false]);
  await devices.windowClosed();
  expect(board().lasers).toEqual([]);
  await call('devices.pullCable', { pulled: true });
  await vi.waitFor(async () => expect((await devices.status()).fault).toContain('Plug its cable back in'), 30_000);
});

test.each([
  ['a pause', photos, ({ call }) => call('capture.pause'), 0],
  ['a cable pulled in mid-move', photos, ({ devices }) => setTimeout(() => devices.pullCable(true), 30), 0],
  ['a restart of the board', laser, ({ board }) => setTimeout(() => board().powerUp(), 30), 0],
  ['an alarm, and a turn by hand', photos, ({ board }) => board().raiseAlarm('1'), 131],
  ['an alarm, and a nudge of nine steps', laser, ({ board }) => board().raiseAlarm('1'), 1],
])('after %s a scan goes on from the very step', async (_, scan, harm, turn) => {
  // A stripe alone needs more pixels than a photo to tell one step from the next.
  const bench = await openBench({ virtual: scan === laser ? { width: 640 } : virtual });
  await bench
    .call(
      'capture.start',
      scan,
      when(0.3, () => harm(bench)),
    )
    .catch((error) => expect(error.name).toBe('DeviceFault'));
  expect(bench.scanOf('S').unfinished).toBe(true);
  await bench.call('devices.pullCable', { pulled: false });
  await bench.call('devices.jog', { turn });
  expect((await bench.call('capture.resume', { id: 'S' })).end).toBe('finished');
  expect(bench.board().shafts[0] % 3200).toBe(0);
  expect([...new Set(bench.scanOf('S').frames.map(({ angle }) => angle))]).toEqual([
    0, 45, 90, 135, 180, 225, 270, 315,
  ]);
});

test('when no angle matches the last picture, it asks', async () => {
  const { call, devices, board, scanOf } = await openBench();
  await call(
    'capture.start',
    photos,
    when(0.3, () => call('capture.pause')),
  );
  await call('devices.configure', { virtual: { ...virtual, object: 'gear' } });
  const [before] = board().shafts;
  expect(await call('capture.resume', { id: 'S' })).toMatchObject({ end: 'lost', lastPicture: expect.any(Uint8Array) });
  expect([board().shafts[0], scanOf('S').frames.length, devices.busy]).toEqual([before, 4, false]);
  expect((await call('capture.resume', { id: 'S', position: 'last' })).end).toBe('finished');
  expect(board().shafts[0]).toBe(3200);
});

test('a rig with one laser scans with that one', async () => {
  const { call, devices, scanOf } = await openBench();
  const rig = await devices.rig();
  await devices.saveRig({ ...rig, lasers: rig.lasers.slice(0, 1) });
  await call('capture.start', laser);
  expect(scanOf('S').frames.map((frame) => frame.laser)).toEqual(Array(8).fill(0));
  await expect(call('capture.start', { ...laser, plan: { ...laser.plan, lasers: [1] } })).rejects.toThrow(
    'No chosen laser',
  );
});

test('version 1 of the settings and of an unfinished scan can be used', async () => {
  const folder = scratchFolder();
  cpSync(new URL('../../fixtures/devices-v1/devices.json', import.meta.url), join(folder, '.station', 'devices.json'));
  cpSync(new URL('../../fixtures/devices-v1/scan.json', import.meta.url), join(folder, 'S', 'scan.json'));
  const { call, scanOf } = await openBench(null, folder);
  expect((await call('devices.status')).settings).toMatchObject({ gearRatio: 2.5, virtual: { object: 'vase' } });
  expect((await call('capture.resume', { id: 'S', position: 'last' })).end).toBe('finished');
  expect(scanOf('S')).toMatchObject({
    note: 'kept',
    frames: [{ angle: 0 }, { angle: 90 }, { angle: 180 }, { angle: 270 }],
  });
});

test('the distance sensor scans the object ring by ring, across a pause', async () => {
  const { call, folder, board } = await openBench({ layout: 'sensor', virtual: { object: 'apple' } });
  const scan = { name: 'S', plan: { mode: 'sensor', steps: 16, height: 200, heightStep: 10 } };
  expect(
    (
      await call(
        'capture.start',
        scan,
        when(0.1, () => call('capture.pause')),
      )
    ).end,
  ).toBe('paused');
  expect((await call('capture.resume', { id: 'S' })).end).toBe('finished');
  const { positions } = (await loadCloud(join(folder, 'S'))).cloud;
  expect(positions.length / 3).toBe(6 * 16);
  expect(rms(trueDistances({ object: 'apple' }, positions))).toBeLessThan(0.02);
  expect(board().shafts[2]).toBe(0);
});

test('the stage follows a relief higher than the range of its sensor, and skips what has no reading', async () => {
  const { call, folder, board } = await openBench({ layout: 'stage' });
  const lines = [
    { from: [34, 25], to: [56, 25], pitch: 1 },
    { from: [0, 0], to: [48, 36], pitch: 2 },
  ];
  await call('capture.lines', { name: 'S', lines });
  const { positions } = (await loadCloud(join(folder, 'S'))).cloud;
  const points = Array.from({ length: positions.length / 3 }, (_, i) => vec3At(positions, i));
  expect(points.length).toBe(19 + 31);
  expect(Math.max(...points.map(([, , z]) => z))).toBeGreaterThan(10);
  expect(Math.max(...points.map(([x, y, z]) => Math.abs(z - reliefHeight(x, y))))).toBeLessThan(0.02);
  expect(board().shafts).toEqual([0, 0, 0]);
});

test('the rig and its calibration are remembered, each camera with its own', async () => {
  const first = await openBench();
  const rig = await first.devices.rig();
  await first.call('devices.configure', { driver: 'grbl', gearRatio: 3, camera: { kind: 'webcam' } });
  expect(await first.devices.rig()).toBeUndefined();
  await first.devices.saveRig({ ...rig, lasers: [] });
  await first.close();
  const second = await openBench(null, first.folder);
  expect(await second.devices.status()).toMatchObject({
    calibration: 'saved',
    settings: { driver: 'grbl', gearRatio: 3 },
  });
  await second.call('devices.configure', { virtual: { ...virtual, seed: 2 } });
  expect((await second.devices.status()).calibration).toBe('none');
});

test("a newer Turnstone's settings are refused untouched", async () => {
  const folder = scratchFolder();
  const [path, text] = [join(folder, '.station', 'devices.json'), '{"format":"turnstone-devices","version":2}'];
  mkdirSync(join(folder, '.station'));
  writeFileSync(path, text);
  await expect(openBench({}, folder)).rejects.toThrow('newer Turnstone');
  expect(readFileSync(path, 'utf8')).toBe(text);
});

test('a page can watch only the library and chosen folders, and open no file as a port', async () => {
  const { call, folder, chosenFolders } = await openBench();
  const outside = scratchFolder();
  const watch = (path) => call('devices.configure', { camera: { kind: 'folder', folder: path } });
  symlinkSync(outside, join(folder, 'link'));
  for (const path of [outside, join(folder, 'link'), `${folder}/..`])
    await expect(watch(path)).rejects.toThrow('cannot be watched');
  chosenFolders.add(outside);
  await watch(outside);
  await call('devices.connect');
  writeFileSync(join(outside, 'file'), '');
  await call('devices.configure', { driver: 'horus', port: join(outside, 'file') });
  await expect(call('devices.connect')).rejects.toThrow('not a serial port');
});
