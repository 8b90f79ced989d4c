import { join } from 'node:path';
import { expect, test } from 'vitest';
import { storeCloud } from '../../main/library/scan-files.ts';
import { ballPoints } from '../app/editing/clouds.ts';
import { openWindow, seriousFindings } from '../support/browser.ts';
import { scratchFolder } from '../support/cli.ts';
import { drag, hover, openCloud, settled, windowPoll } from '../support/workbench.ts';

async function openPoints(points) {
  const library = scratchFolder();
  await storeCloud(join(library, 'cloud'), { positions: Float64Array.from(points) }, { onDisk: false });
  const window = await openWindow({ library });
  await openCloud(window.page, 'cloud');
  return window;
}

test('the viewport reads map coordinates under the cursor, and draws only when something changes', async () => {
  const centre = [500_000_000, 4_000_000_000, 100];
  const { page } = await openPoints(ballPoints(40_000, 20, centre));
  await page.keyboard.press('1');
  await settled(page);
  const frames = () => page.locator('.viewport canvas').getAttribute('data-frames');
  const before = await frames();
  await hover(page, [0.5, 0.5]);
  const reading = (await page.getByRole('tooltip').innerText()).replaceAll(',', '').match(/[\d.]+/g);
  const [x, y, z] = reading.map((text, axis) => Number(text) - centre[axis]);
  expect(Math.hypot(x, y + 20, z)).toBeLessThan(1);
  await settled(page);
  expect(await frames()).toBe(before);
  await drag(page, [0.5, 0.5], [0.6, 0.6]);
  await windowPoll(frames).not.toBe(before);
});

test('lasso, cut, crop, units and up axis each change the cloud and are undone', async () => {
  const cube = Array.from({ length: 1000 }, (_, i) => [i % 10, Math.floor(i / 10) % 10, 2 * Math.floor(i / 100)]);
  const { page, button } = await openPoints(cube.flat());
  const count = windowPoll(() => page.locator('.step-body header p').innerText());
  for (const key of ['1', 'o', 'l']) await page.keyboard.press(key);
  await drag(page, [0.2, 0.5], [0.2, 0.03], [0.8, 0.03], [0.8, 0.5]);
  await page.getByText('500 points selected').waitFor();
  await page.keyboard.press('Delete');
  await count.toBe('500 points, 500 removed');

  await button('Cut').click();
  await page.getByLabel('Position', { exact: true }).fill('3');
  await button('Remove 200 points').click();
  await button('Crop').click();
  await page.getByLabel('Radius', { exact: true }).fill('1');
  expect(await seriousFindings(page)).toEqual([]);
  await button('Remove 288 points').click();
  await count.toBe('12 points, 988 removed');

  await button('Fit model').click();
  await page.getByRole('alert').getByText('Too few points').waitFor();

  await button('Units').click();
  await page.getByRole('radio', { name: 'cm' }).check();
  await button('Make +Y up').click();
  await page.getByText('10.0 × 40.0 × 10.0 mm').waitFor();
  await page.getByText('Edits (6)').click();
  await button('Original').click();
  await page.getByText('9.0 × 9.0 × 18.0 mm').waitFor();
  await count.toBe('1,000 points');
});
