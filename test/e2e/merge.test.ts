import { join } from 'node:path';
import { expect, test } from 'vitest';
import { seededRandom } from '../../app/geometry/random.ts';
import { addScaled, length, normalise, vec3At } from '../../app/geometry/vec3.ts';
import { loadCloud, storeCloud } from '../../main/library/scan-files.ts';
import { openWindow } from '../support/browser.ts';
import { scratchFolder } from '../support/cli.ts';

const radiusAt = ([x, y, z]) => 30 + 5 * x * y + 4 * Math.sin(4 * z + 1) * x;

function potato(centre, seed) {
  const { gaussian } = seededRandom(seed);
  const directions = Array.from({ length: 12_000 }, () => normalise([gaussian(), gaussian(), gaussian()]));
  return {
    positions: Float64Array.from(
      directions.flatMap((way) => addScaled(centre, way, radiusAt(way) + 0.03 * gaussian())),
    ),
  };
}

test('two clouds of the library are merged by three picked pairs', async () => {
  const library = scratchFolder();
  await storeCloud(join(library, 'A'), potato([0, 0, 0], 1), { onDisk: false });
  await storeCloud(join(library, 'B'), potato([500, -200, 70], 2), { onDisk: false });
  const { page, button, screenshot } = await openWindow({ library });
  await button('A').click();
  await page.getByText('Merge with another scan').click();
  await page.getByLabel('Align by').selectOption('points');
  await button('Align and merge').click();
  for (const prompt of ['Click three places', 'Click the same three places']) {
    await page.getByText(prompt).waitFor();
    const canvas = page.locator('canvas[data-complete="true"]');
    const { width, height } = await canvas.boundingBox();
    await screenshot('merge-picking');
    for (const [x, y] of [
      [-90, 50],
      [90, 40],
      [0, -90],
    ])
      await canvas.click({ position: { x: width / 2 + x, y: height / 2 + y } });
  }
  await page.getByRole('region', { name: 'Messages' }).getByText('The clouds meet within').waitFor();
  const { cloud } = await loadCloud(join(library, 'A whole'));
  const misses = Array.from({ length: 24_000 }, (_, i) => vec3At(cloud.positions, i)).map((point) =>
    Math.abs(length(point) - radiusAt(normalise(point))),
  );
  expect(Math.max(...misses)).toBeLessThan(0.2);
});
