import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { readPoints } from '../../app/formats/read-points.ts';
import { invert } from '../../app/geometry/rigid.ts';
import { rms } from '../../app/geometry/statistics.ts';
import { distance } from '../../app/geometry/vec3.ts';
import { geometryOf } from '../../native-bridge/virtual/geometry.ts';
import { horusSettings } from '../app/calibration/horus-settings.ts';
import { chooseFiles, download, openWindow, seriousFindings } from '../support/browser.ts';
import { scratchFolder } from '../support/cli.ts';
import { trueDistances } from '../support/virtual-scan.ts';

const LONG = { timeout: 400_000 };
const build = { seed: 3, width: 640, laserColour: 'green' };

test('an unknown rig is connected, calibrated and scans true', LONG, async () => {
  const library = scratchFolder();
  const stationFile = (name) => join(library, '.station', name);
  const stored = (name) => JSON.parse(readFileSync(stationFile(name), 'utf8'));
  mkdirSync(stationFile(''));
  const devices = { format: 'turnstone-devices', version: 1, settleMs: 0, virtual: build };
  writeFileSync(stationFile('devices.json'), JSON.stringify(devices));
  const { page, button, goTo, screenshot } = await openWindow({ library });

  await goTo('Connect');
  await button('Connect').click();
  await button('Go on to Calibrate').click();
  const pdf = await download(page, () => button('Save the board to print').click());
  expect(new TextDecoder().decode(pdf.bytes)).toMatch(/^%PDF.*11 x 6 inner corners/s);
  await screenshot('calibrate-board');
  await button('Start').click();
  await page.getByText('View taken').waitFor();
  await screenshot('calibrate-lens');
  await button('Go on to the disk').click();
  await screenshot('calibrate-disk');
  await button('Calibrate').click();
  await page.getByText('Good calibration').waitFor();
  await screenshot('calibrate-result');
  expect(await seriousFindings(page)).toEqual([]);
  await button('Save').click();
  await button('Go on to Scan').waitFor();

  const rigFile = 'rig-virtual-3-640-green.json';
  const rig = stored(rigFile);
  const truth = geometryOf(build).rig;
  expect(distance(invert(rig.disk).translation, invert(truth.disk).translation)).toBeLessThan(0.3);

  // A worse calibration is offered, and does not replace the good one without a second yes.
  const horus = join(scratchFolder(), 'settings.json');
  writeFileSync(horus, JSON.stringify(horusSettings()));
  await button('Calibrate again').click();
  await chooseFiles(page, () => button('Import from Horus or a rig.json').click(), horus);
  await button('Save').click();
  await page.getByRole('dialog').getByText('would replace a good one').waitFor();
  await screenshot('calibrate-objection');
  await page.getByRole('dialog').getByRole('button', { name: 'Cancel' }).click();
  await button('Discard').click();
  expect(stored(rigFile)).toEqual(rig);

  await goTo('Scan');
  await page.getByRole('radio', { name: 'Line laser' }).check({ force: true });
  await page.getByText('Scan settings').click();
  // Too few stops for the unlit frames to be matched as photos: every point is the lasers'.
  await page.getByLabel('Stops in a turn').fill('10');
  await button('Scan').click();
  const cloudFile = join(library, 'Pear', 'cloud.ply');
  const bytes = await vi.waitFor(() => readFileSync(cloudFile), { ...LONG, interval: 100 });
  const { positions } = readPoints(new Uint8Array(bytes), cloudFile).cloud;
  expect(positions.length / 3).toBeGreaterThan(3000);
  expect(rms(trueDistances({ object: 'pear' }, positions))).toBeLessThan(0.04);
});
