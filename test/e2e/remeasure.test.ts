import { join } from 'node:path';
import { expect, test } from 'vitest';
import { rms } from '../../app/geometry/statistics.ts';
import { signedDistances } from '../../app/nurbs/signed-distance.ts';
import { readModel } from '../../main/cad/export-model.ts';
import { reliefHeight } from '../../native-bridge/virtual/relief.ts';
import { libraryWith, openWindow, summaryOf } from '../support/browser.ts';
import { scratchFolder, turnstoneJson } from '../support/cli.ts';

test('the command measures the virtual panel through the stage and the sensor', async () => {
  const out = join(scratchFolder(), 'relief');
  const report = await turnstoneJson('remeasure', '--out', out, '--settle', 0);
  expect([report.firstPassReadings, report.patches[0], report.patchesOver]).toEqual([1919, 108, 0]);
  const places = Array.from({ length: 2000 }, (_, i) => [48 * ((i * 0.618034) % 1), (36 * i) / 2000]);
  const truth = Float64Array.from(places.flatMap(([x, y]) => [x, y, reliefHeight(x, y)]));
  expect(rms(signedDistances((await readModel(join(out, 'model.tsm'))).faces, truth))).toBeLessThan(0.02);
});

test('the window shows the patches subdividing, and ends with the measured model', async () => {
  const { page, goTo, button, screenshot, library } = await openWindow({
    library: libraryWith({ layout: 'stage', settleMs: 0 }),
  });
  await goTo('Scan');
  await page.getByLabel('Length in X').fill('24');
  await page.getByLabel('Length in Y').fill('20');
  await button('Scan').click();
  await page.getByRole('main').getByText('Remeasuring').waitFor();
  await screenshot('remeasuring');
  await button('Fit again').waitFor();
  await screenshot('remeasured');
  const summary = summaryOf(library, 'Relief');
  expect(summary).toMatchObject({ method: 'coons', grade: 'good' });
  expect(summary.deviationRms).toBeLessThan(0.03);
});
