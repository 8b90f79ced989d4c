import { cpSync, existsSync, readdirSync, readFileSync, renameSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { readPoints } from '../../../app/formats/read-points.ts';
import { quantile } from '../../../app/geometry/statistics.ts';
import { openScan } from '../../../main/reconstruct/open-scan.ts';
import { scratchFolder, turnstone, turnstoneJson } from '../../support/cli.ts';
import { reopenStep } from '../../support/solid.ts';
import { trueDistances, trueVolume, writeVirtualScan } from '../../support/virtual-scan.ts';

const root = scratchFolder();
const small = join(root, 'small');
beforeAll(() => void writeVirtualScan(small, { steps: 24, width: 320 }));

const editJson = (path, change) => writeFileSync(path, JSON.stringify(change(JSON.parse(readFileSync(path, 'utf8')))));

function spoiled(spoil) {
  const folder = join(scratchFolder(), 'scan');
  cpSync(small, folder, { recursive: true });
  spoil((file) => join(folder, file));
  return folder;
}

describe('bad input gets a sentence, exit code 2 and no output', () => {
  const otherSize = (at) =>
    cpSync(join(writeVirtualScan(scratchFolder(), { steps: 1, width: 160 }).folder, '000.jpg'), at('005.jpg'));
  const linkOut = (at) => {
    rmSync(at('002.jpg'));
    symlinkSync(join(small, '002.jpg'), at('002.jpg'));
  };
  test.each([
    ['a missing image', (at) => rmSync(at('003.jpg')), /003\.jpg: it does not exist/],
    [
      'an image cut short',
      (at) => writeFileSync(at('004.jpg'), readFileSync(at('004.jpg')).subarray(0, 2000)),
      /004\.jpg is damaged/,
    ],
    ['an image of another size', otherSize, /005\.jpg is 160 × 120 pixels, but 320 × 240/],
    ['a link out of the folder', linkOut, /002\.jpg leads outside its folder/],
    [
      'a broken scan.json',
      (at) => writeFileSync(at('scan.json'), '{ "frames": ['),
      /scan\.json is not valid JSON: line 1/,
    ],
    [
      'a rig with no focal length',
      (at) => editJson(at('rig.json'), (rig) => ({ ...rig, camera: { ...rig.camera, fx: undefined } })),
      /rig\.json cannot be used: camera\.fx is missing/,
    ],
    ['no rig', (at) => rmSync(at('rig.json')), /no calibrated rig\.json/],
    [
      'too few views',
      (at) => editJson(at('scan.json'), (scan) => ({ ...scan, frames: scan.frames.slice(0, 1) })),
      /scan.*(views|photos)/,
    ],
    [
      'an empty disk',
      (at) =>
        editJson(at('scan.json'), (scan) => ({
          ...scan,
          frames: scan.frames.map((frame) => ({ ...frame, file: 'empty.jpg' })),
        })),
      /scan.*empty/,
    ],
  ])('%s', async (_name, spoil, sentence) => {
    const out = join(scratchFolder(), 'out');
    const { code, stdout, stderr } = await turnstone('model', spoiled(spoil), '--out', out, '--json');
    expect([code, stdout, existsSync(out)]).toEqual([2, '', false]);
    expect(stderr).toMatch(sentence);
  });

  test.each([[[]], [['polish']], [['fit', 'a.ply']], [['fit', 'a.ply', '--out', 'a.step', '--tolerance', 'fine']]])(
    'the usage %j',
    async (words) => {
      expect(await turnstone(...words)).toMatchObject({ code: 2, stdout: '', stderr: expect.stringMatching(/usage/i) });
    },
  );
});

test('a series goes on past a bad scan, and says which failed', async () => {
  const good = writeVirtualScan(join(root, '=Груша 1'), { width: 640 }).folder;
  const out = join(root, 'out');
  const { code, stdout, stderr } = await turnstone(
    'model',
    spoiled((at) => rmSync(at('003.jpg'))),
    good,
    '--out',
    out,
    '--json',
  );
  const { scans, failed } = JSON.parse(stdout);
  expect([code, failed]).toEqual([2, ['scan']]);
  expect(stderr).toContain('1 of 2 scans failed: scan.');
  expect(readdirSync(out).sort()).toEqual(['=Груша 1', 'measurements.csv']);
  expect(readdirSync(join(out, '=Груша 1')).sort()).toEqual([
    'cloud.ply',
    'model.step',
    'model.stl',
    'report.html',
    'report.json',
  ]);
  const { solids, volume } = await reopenStep(readFileSync(join(out, '=Груша 1', 'model.step')));
  expect(solids).toBe(1);
  expect(readFileSync(join(out, '=Груша 1', 'model.step'), 'utf8')).not.toContain('VERTEX_LOOP');
  for (const found of [volume, scans[1].measurements.volume])
    expect(Math.abs(found / trueVolume('pear') - 1)).toBeLessThan(0.01);
  const rows = readFileSync(join(out, 'measurements.csv'), 'utf8').split('\r\n');
  expect(rows[1]).toMatch(/^"scan",+"Cannot read .*003\.jpg/);
  expect(rows[2]).toMatch(/^"'=Груша 1","\w+","(good|fair)",0\.\d+,/);
});

test('a scan with photos and sparse stripes uses both', async () => {
  const { folder, specimen } = writeVirtualScan(join(root, 'both'), { steps: 24, lasers: [0, 1] });
  const { points, figures } = await turnstoneJson('reconstruct', folder, '--out', join(root, 'both.ply'));
  const laserAlone = await turnstoneJson('reconstruct', folder, '--no-photos', '--out', join(root, 'laser.ply'));
  expect(figures.photoPoints).toBeGreaterThan(1000);
  expect(points).toBe(laserAlone.points + figures.photoPoints);
  const { cloud } = readPoints(readFileSync(join(root, 'both.ply')), 'both.ply');
  expect(quantile(trueDistances(specimen, cloud.positions).map(Math.abs), 0.9)).toBeLessThan(0.25);
});

test('a plain folder of photos is one even turn in natural order', async () => {
  const folder = writeVirtualScan(join(root, 'plain photos'), { steps: 4, width: 160 }).folder;
  rmSync(join(folder, 'scan.json'));
  for (const [i, name] of ['写真 2.JPG', '写真 10.jpeg', '写真 1.Jpg', '写真 9.JPG'].entries())
    renameSync(join(folder, `00${i}.jpg`), join(folder, name));
  const { scan } = await openScan(folder);
  expect(scan.frames.map(({ file, angle }) => `${file} ${angle}`)).toEqual([
    '写真 1.Jpg 0',
    '写真 2.JPG 90',
    '写真 9.JPG 180',
    '写真 10.jpeg 270',
  ]);
  expect(scan.background).toBe('empty.jpg');
});
