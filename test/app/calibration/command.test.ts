import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { scratchFolder, turnstone, turnstoneJson } from '../../support/cli.ts';
import { writeVirtualCalibration } from '../../support/virtual-scan.ts';
import { horusSettings } from './horus-settings.ts';

test('calibrate writes a judged rig, which a worse one replaces only when forced', async () => {
  const { folder, trueRig } = writeVirtualCalibration(scratchFolder(), {
    width: 480,
    held: 6,
    angles: [-40, 0, 40],
    lasers: [],
  });
  const out = join(scratchFolder(), 'rig.json');
  const report = await turnstoneJson('calibrate', folder, '--out', out);
  expect(report).toMatchObject({ saved: true, quality: { grade: 'good' }, rejected: [] });
  expect(report.residuals.cornersPx).toBeLessThan(0.1);
  const good = readFileSync(out, 'utf8');
  expect(Math.abs(JSON.parse(good).camera.fx / trueRig.camera.fx - 1)).toBeLessThan(0.002);

  const horus = join(folder, 'settings.json');
  writeFileSync(horus, JSON.stringify(horusSettings()));
  const refused = await turnstone('calibrate', '--horus', horus, '--out', out);
  expect(refused).toMatchObject({ code: 2, stderr: expect.stringMatching(/would replace a good one/) });
  expect(readFileSync(out, 'utf8')).toBe(good);
  await turnstoneJson('calibrate', '--horus', horus, '--out', out, '--force');
  expect(JSON.parse(readFileSync(out, 'utf8')).calibration).toMatchObject({
    source: 'horus',
    quality: { grade: 'fair' },
  });
});

test('the printed board has its squares at true scale, on a page that A4 and Letter both hold', async () => {
  const out = join(scratchFolder(), 'board.pdf');
  await turnstoneJson('calibrate', '--print', '--board', '9x6', '--square', 15, '--out', out);
  const pdf = readFileSync(out, 'latin1');
  const millimetres = (points) => (Number(points) * 25.4) / 72;
  const unit = millimetres(/([\d.]+) 0 0 \1 0 0 cm/.exec(pdf)[1]);
  const sides = [...pdf.matchAll(/([\d.]+) \1 re/g)].map((match) => unit * Number(match[1]));
  expect(sides).toEqual(Array(35).fill(expect.closeTo(15, 4)));
  expect(/MediaBox \[0 0 (\S+) (\S+)\]/.exec(pdf).slice(1).map(millimetres)).toEqual([
    expect.closeTo(279),
    expect.closeTo(210),
  ]);
});
