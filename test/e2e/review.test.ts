import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { rotationFromVector, transformPositions } from '../../app/geometry/rigid.ts';
import { storeCloud } from '../../main/library/scan-files.ts';
import { ballPoints, diskPoints } from '../app/editing/clouds.ts';
import { chooseFiles, download, openWindow, seriousFindings } from '../support/browser.ts';
import { scratchFolder } from '../support/cli.ts';
import { drag, fact, openCloud, settled, windowPoll } from '../support/workbench.ts';

const RADIUS = 25;
const VOLUME = (4 / 3) * Math.PI * RADIUS ** 3;

/** A ball on a tilted table in map coordinates, with a crumb beside it and two strays. */
function writeTableScene(path) {
  const scene = [
    ...ballPoints(6000, RADIUS, [0, 0, RADIUS + 0.5]),
    ...diskPoints(6000, 80, 15),
    ...ballPoints(150, 3, [55, 0, 30]),
    ...[0, 50, 70, -45, -30, 60],
  ];
  const placed = transformPositions(
    { rotation: rotationFromVector([0.6, 0.3, 0]), translation: [5e5, 4e6, 200] },
    scene,
  );
  writeFileSync(
    path,
    Array.from({ length: scene.length / 3 }, (_, i) => placed.subarray(3 * i, 3 * i + 3).join(' ')).join('\n'),
  );
}

test('a cloud with its turntable is cleaned, fitted, exported and found again after a restart', async () => {
  const file = join(scratchFolder(), 'ball.xyz');
  writeTableScene(file);
  const first = await openWindow();
  const { page, button, library } = first;
  const count = windowPoll(() => page.locator('.step-body header p').innerText());
  await chooseFiles(page, () => button('Import cloud').first().click(), file);
  await count.toBe('12,152 points');
  const original = readFileSync(join(library, 'ball', 'cloud.ply'));

  await button('Turntable').click();
  await button('Remove the turntable').click();
  await count.toBe('6,152 points, 6,000 removed');
  await button('Strays').click();
  await button('Remove strays').click();
  await count.toBe('6,150 points, 6,002 removed');
  await button('Remove islands').click();
  await count.toBe('6,000 points, 6,152 removed');
  await page.keyboard.press('Control+z');
  await button('Undo').click();
  await count.toBe('6,152 points, 6,000 removed');
  await page.keyboard.press('Control+Shift+z');
  await button('Redo').click();
  await count.toBe('6,000 points, 6,152 removed');

  await page.getByLabel('Tolerance').fill('0.05');
  await button('Fit model').click();
  await page.getByText('Good solid').waitFor();
  await page.getByRole('figure', { name: 'Legend' }).getByText('Deviation').waitFor();
  expect(await seriousFindings(page)).toEqual([]);

  await first.goTo('Review');
  await page.getByLabel('Density').fill('2');
  expect((await fact(page, 'Volume')) / VOLUME).toBeCloseTo(1, 2);
  expect((await fact(page, 'Mass')) / (0.002 * VOLUME)).toBeCloseTo(1, 2);
  const step = await download(page, () => button('Export').click());
  expect(step.name).toBe('ball.step');
  expect(new TextDecoder().decode(step.bytes).match(/MANIFOLD_SOLID_BREP/g)).toHaveLength(1);
  expect(await seriousFindings(page)).toEqual([]);
  await first.close();

  const again = await openWindow({ library, dark: true });
  await again.button('ball').click();
  await again.page.getByRole('figure', { name: 'Legend' }).waitFor();
  expect((await fact(again.page, 'Mass')) / (0.002 * VOLUME)).toBeCloseTo(1, 2);
  await again.goTo('Model');
  expect(await again.page.getByLabel('Tolerance').inputValue()).toBe('0.05');
  await again.button('Undo').click();
  await again.page.getByText('6,150 points, 6,002 removed').waitFor();
  await again.page.getByText('The points have changed since the model was made.').waitFor();
  expect(await seriousFindings(again.page)).toEqual([]);
  expect(readFileSync(join(library, 'ball', 'cloud.ply')).equals(original)).toBe(true);
});

test('one of two balls is selected, fitted alone, measured and compared with its own export', async () => {
  const library = scratchFolder();
  const positions = Float64Array.from([
    ...ballPoints(4000, RADIUS, [-30, 0, 0]),
    ...ballPoints(3000, RADIUS, [30, 0, 0]),
  ]);
  await storeCloud(join(library, 'pair'), { positions }, { onDisk: false });
  const { page, button, goTo } = await openWindow({ library });
  await openCloud(page, 'pair');
  for (const key of ['1', 'o', 'b']) await page.keyboard.press(key);
  await drag(page, [0.15, 0.15], [0.5, 0.85]);
  await page.getByText('4,000 points selected').waitFor();
  await button('Fit the selection').click();
  await page.getByText('Good solid').waitFor();

  await goTo('Review');
  expect((await fact(page, 'Volume')) / VOLUME).toBeCloseTo(1, 2);
  await page.keyboard.press('f');
  await page.keyboard.press('m');
  for (const view of ['1', '2']) {
    await page.keyboard.press(view);
    await page.keyboard.press('Space');
  }
  expect(Number.parseFloat(await page.locator('.ruler strong').innerText())).toBeCloseTo(2 * RADIUS, 0);

  await page.getByRole('radio', { name: 'Section' }).check();
  await page.getByLabel('Position', { exact: true }).fill('15');
  await page.getByRole('radio', { name: 'in', exact: true }).check();
  expect(await fact(page, 'Length')).toBeCloseTo(40 / 25.4, 2);
  expect(await seriousFindings(page)).toEqual([]);
  await page.getByRole('radio', { name: 'mm' }).check();

  await page.getByRole('radio', { name: 'Compare' }).check();
  await page.getByLabel('Tolerance band').fill('0.2');
  await page.getByText(/^Pass: 100/).waitFor();
  await page.getByLabel('Format').selectOption('STL');
  await page.getByLabel('Chord error').fill('0.02');
  const mesh = join(scratchFolder(), 'left.stl');
  writeFileSync(mesh, (await download(page, () => button('Export').click())).bytes);
  await chooseFiles(page, () => button('STEP or mesh…').click(), mesh);
  await page.getByText(/^Fail: 57\.14 %/).waitFor();
  await settled(page);
  expect(await seriousFindings(page)).toEqual([]);
  const report = await download(page, () => button('Save a comparison report').click());
  expect(new TextDecoder().decode(report.bytes)).toContain('pair against left');
});
