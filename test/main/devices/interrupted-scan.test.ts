import { cpSync, existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { planSchema, settingsSchema } from '../../../app/devices/settings.ts';
import { quietContext } from '../../../app/parallel/job.ts';
import { beginScan, continueScan, resumeScan } from '../../../main/devices/capture/capture.ts';
import { ScanRecord } from '../../../main/devices/capture/scan-record.ts';
import { openScanner } from '../../../main/devices/open-scanner.ts';
import { wholePicture } from '../../../native-bridge/cameras/camera.ts';
import { VirtualRig } from '../../../native-bridge/virtual/virtual-rig.ts';
import { scratchFolder } from '../../support/cli.ts';

const disk = vi.hoisted(() => ({ beforeChange: () => {} }));

vi.mock('node:fs/promises', async (original) => {
  const files = await original();
  const watched =
    (change) =>
    async (...given) => {
      disk.beforeChange();
      return change(...given);
    };
  const open = async (...given) => {
    const file = await files.open(...given);
    return Object.assign(file, { writeFile: watched(file.writeFile.bind(file)), sync: async () => {} });
  };
  return { ...files, open: watched(open), rename: watched(files.rename) };
});

const settings = settingsSchema.parse({ virtual: { width: 160, object: 'gear' } });
const context = { ...quietContext(), settings };
const plan = planSchema.parse({ mode: 'laser', steps: 4, lasers: [0] });

async function connected(virtualRig, work) {
  const scanner = await openScanner({ settings: () => settings, pool: context.pool, virtualRig });
  return scanner.run(undefined, () => work(scanner)).finally(() => scanner.close());
}

function newRig() {
  const rig = new VirtualRig('camera', () => settings);
  rig.board.pace = 0;
  return rig;
}

const scanInto = (folder, rig) =>
  connected(rig, async (scanner) =>
    continueScan(scanner, await beginScan(scanner, { plan }, settings, async () => folder), context),
  );

async function expectResumable(folder, rig) {
  if (!existsSync(join(folder, 'scan.json')))
    return expect(readdirSync(folder).filter((name) => name[0] !== '.')).toEqual([]);
  const record = await ScanRecord.open(folder);
  const kept = record.frames.map(({ file }) => [file, readFileSync(join(folder, file))]);
  expect(kept.every(([, bytes]) => wholePicture(bytes))).toBe(true);
  expect(await connected(rig, (scanner) => resumeScan(scanner, record, undefined, context))).toBe('finished');
  for (const [file, bytes] of kept) expect(readFileSync(join(folder, file)).equals(bytes)).toBe(true);
  expect(record.frames.map(({ angle }) => angle)).toEqual([0, 0, 90, 90, 180, 180, 270, 270]);
  expect(readdirSync(folder).length).toBe(9);
}

test('a scan that is killed before any one change to its folder can be resumed', async () => {
  const folder = scratchFolder();
  const copies = [];
  disk.beforeChange = () => cpSync(folder, copies[copies.push(scratchFolder()) - 1], { recursive: true });
  await scanInto(folder, newRig());
  disk.beforeChange = () => {};
  expect(copies.length).toBeGreaterThan(35);
  for (const copy of copies) await expectResumable(copy, newRig());
});

test.each([0, 2, 5, 10, 11, 16, 23, 28, 37, 38])('a disk that fills at change %i loses nothing', async (moment) => {
  const [folder, rig] = [scratchFolder(), newRig()];
  let changes = 0;
  disk.beforeChange = () => {
    if (changes++ >= moment) throw Object.assign(new Error('no space'), { code: 'ENOSPC' });
  };
  await expect(scanInto(folder, rig)).rejects.toThrow('the disk is full');
  disk.beforeChange = () => {};
  expect(rig.board.lasers).toEqual([]);
  await expectResumable(folder, rig);
});
