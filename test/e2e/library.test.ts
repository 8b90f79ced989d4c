import { existsSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { storeCloud, storeSummary } from '../../main/library/scan-files.ts';
import { chooseFiles, download, openWindow, seriousFindings } from '../support/browser.ts';
import { scratchFolder } from '../support/cli.ts';
import { writeVirtualScan } from '../support/virtual-scan.ts';

const cloud = { positions: Float64Array.of(0, 0, 0, 10, 0, 0, 0, 10, 0) };

test('the library sorts, searches, renames, removes and exports its table', async () => {
  const library = scratchFolder();
  for (const [name, volume] of [
    ['Pear 2', 90_000],
    ['Pear 10', 70_000],
    ['=梨+1', 80_000],
  ]) {
    await storeCloud(join(library, name), cloud, { onDisk: false });
    await storeSummary(join(library, name), {
      method: 'surface',
      deviationRms: 0.03,
      grade: 'good',
      measurements: { volume, area: 9000 },
    });
  }
  const { page, button, screenshot } = await openWindow({ library });
  const names = () => page.getByRole('rowheader').allInnerTexts();
  await button('Volume cm³').click();
  expect(await names()).toEqual(['Pear 10', '=梨+1', 'Pear 2']);
  await screenshot('library');
  expect(await seriousFindings(page)).toEqual([]);

  const csv = new TextDecoder().decode((await download(page, () => button('Export CSV').click())).bytes);
  expect(csv.split('\r\n')[2]).toBe(`"'=梨+1","surface","good",0.03,80000,9000,`);

  await page.getByLabel('Search scans').fill('pear');
  await button('Name').click();
  expect(await names()).toEqual(['Pear 2', 'Pear 10']);
  await button('Rename Pear 2').click();
  await page.getByLabel('New name').fill('../Pear 3');
  await page.keyboard.press('Enter');
  await button('Remove Pear 10').click();
  await button('Remove').click();
  await expect.poll(names, { timeout: 30_000 }).toEqual(['_Pear 3']);
  expect(readdirSync(join(library, '.trash'))).toHaveLength(1);
});

test('an import asks for the unit, and a damaged scan folder is refused by name', async () => {
  const files = scratchFolder();
  writeFileSync(join(files, 'tiny.xyz'), '0 0 0\n0.08 0 0\n0 0.06 0\nnan 0 0\n');
  await writeVirtualScan(join(files, 'broken'), { object: 'pear', steps: 4, width: 160 });
  const photo = readdirSync(join(files, 'broken')).find((name) => name.endsWith('.jpg'));
  writeFileSync(join(files, 'broken', photo), 'not a picture');
  const { page, button, library, screenshot } = await openWindow({ dark: true });
  await page.getByText('No scans yet').waitFor();

  await chooseFiles(page, () => button('Open scan folder').click(), join(files, 'broken'));
  await page
    .getByRole('alert')
    .getByText(`${join('broken', photo)} is damaged`)
    .waitFor();
  expect(existsSync(join(library, 'broken'))).toBe(false);

  await chooseFiles(page, () => button('Import cloud').click(), join(files, 'tiny.xyz'));
  await page.getByText('It will be 100 mm from corner to corner.').waitFor();
  await screenshot('import-unit');
  await page.getByRole('button', { name: 'Import', exact: true }).click();
  await page.getByText('skipped 1 point').waitFor();
  await page.getByText('3 points', { exact: true }).first().waitFor();

  await page.keyboard.press('?');
  await page.getByRole('dialog', { name: 'Keyboard shortcuts' }).getByText('Import a cloud').waitFor();
  await screenshot('help');
});
