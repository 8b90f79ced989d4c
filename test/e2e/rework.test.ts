import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { cloudWriterFor } from '../../app/formats/write-cloud.ts';
import { storeCloud } from '../../main/library/scan-files.ts';
import { ballPoints } from '../app/editing/clouds.ts';
import { chooseFiles, download, openWindow, summaryOf } from '../support/browser.ts';
import { scratchFolder, turnstoneJson } from '../support/cli.ts';
import { disc, extruded, rectangle, scanOf, without } from '../support/parts.ts';
import { openCloud, windowPoll } from '../support/workbench.ts';

const volumeOf = (library, id) => summaryOf(library, id).measurements?.volume;

test('a feature is dropped, found again, and a boss added by a pick', { timeout: 400_000 }, async () => {
  const library = scratchFolder();
  const block = without(extruded(rectangle(40, 30), 0, 12), extruded(disc(6), 5, 20));
  await storeCloud(join(library, 'block'), scanOf(block, { count: 10_000 }).cloud, { onDisk: false });
  const { page, button } = await openWindow({ library });
  const [whole, pocket] = [40 * 30 * 12, Math.PI * 36 * 7];
  const reaches = (volume) => windowPoll(() => volumeOf(library, 'block') / volume).toBeCloseTo(1, 2);
  await openCloud(page, 'block');
  await page.getByTitle('Choose another method').click();
  await page.getByRole('dialog').getByText('Feature tree', { exact: true }).click();
  await button('Fit model').click();
  await reaches(whole - pocket);
  await page
    .getByRole('button', { name: /^Drop / })
    .last()
    .click();
  await reaches(whole);
  await button('Find another').click();
  await reaches(whole - pocket);
  const before = volumeOf(library, 'block');
  await button('Boss').click();
  await page.getByText('Click the centre of the boss').waitFor();
  await page.keyboard.press('Space');
  await windowPoll(() => volumeOf(library, 'block')).toBeGreaterThan(before + 1);
});

test('a stored model is updated to new points, and those near it are selected and exported', async () => {
  const [library, folder] = [scratchFolder(), scratchFolder()];
  const [earlier, model] = ['earlier.ply', 'earlier.tsm'].map((name) => join(folder, name));
  writeFileSync(earlier, cloudWriterFor(earlier)({ positions: Float64Array.from(ballPoints(2000, 24, [0, 0, 0])) }));
  await turnstoneJson('fit', earlier, '--method', 'spherical', '--out', model);
  const positions = Float64Array.from([...ballPoints(3000, 25, [0, 0, 0]), 0, 0, 70, 60, 0, 0]);
  await storeCloud(join(library, 'grown'), { positions }, { onDisk: false });
  const { page, button, goTo } = await openWindow({ library });
  await openCloud(page, 'grown');
  await page.getByText('Update an existing model').click();
  await chooseFiles(page, () => button('From a file…').click(), model);
  await windowPoll(() => volumeOf(library, 'grown') / ((4 / 3) * Math.PI * 25 ** 3)).toBeCloseTo(1, 2);

  await button('Near').click();
  await button('Select near the model').click();
  await page.getByText('3,000 points selected').waitFor();
  await button('Keep only').click();
  await goTo('Review');
  await page.getByLabel('Format').selectOption('Point cloud (PLY)');
  const { bytes } = await download(page, () => button('Export').click());
  expect(new TextDecoder().decode(bytes)).toContain('element vertex 3000\n');
});
