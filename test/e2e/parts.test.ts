import DxfParser from 'dxf-parser';
import { expect, test, vi } from 'vitest';
import { download, libraryWith, openWindow, seriousFindings, summaryOf } from '../support/browser.ts';
import { reopenStep } from '../support/solid.ts';
import { trueVolume } from '../support/true-shape.ts';

const LONG = { timeout: 600_000 };

test('the virtual gear goes from a laser scan to an extruded solid, whose numbers can be changed', LONG, async () => {
  const library = libraryWith({ virtual: { width: 480, object: 'gear' } });
  const { page, goTo, button, screenshot } = await openWindow({ library });
  const summary = () => summaryOf(library, 'Gear');
  const reachesVolume = (volume) =>
    vi.waitFor(() => expect(summary().measurements.volume / volume).toBeCloseTo(1, 2), {
      timeout: 200_000,
      interval: 200,
    });
  const idle = () => page.getByRole('button', { name: 'Fit again', disabled: false }).waitFor({ timeout: 200_000 });

  await goTo('Scan');
  await page.getByText('Line laser', { exact: true }).click();
  await page.getByText('Scan settings').click();
  await page.getByLabel('Stops in a turn').fill('72');
  await button('Scan').click();
  // The automatic fit would come to the same, after trying every free form as well.
  await button('Fitting…').waitFor({ timeout: 300_000 });
  await page.getByRole('button', { name: /Cancel/ }).dispatchEvent('click');
  await page.getByTitle('Choose another method').click();
  await page.getByRole('dialog').getByText('Extrusion', { exact: true }).click();
  await button('Fit model').click();
  await page.getByRole('button', { name: /^Extrusion 1/ }).click();
  await idle();
  await reachesVolume(trueVolume('gear'));
  const [height, bore] = ['Height', 'Diameter'].map((name) => page.getByLabel(name, { exact: true }));
  expect(Number(await height.inputValue())).toBeCloseTo(18, 1);
  // A pixel of this small camera is over half a millimetre on the gear.
  const boreMm = Number(await bore.inputValue());
  expect(Math.abs(boreMm - 22)).toBeLessThan(0.2);
  await button('Apply').scrollIntoViewIfNeeded();
  await screenshot('features');
  expect(await seriousFindings(page)).toEqual([]);

  await bore.fill('90');
  await button('Apply').click();
  await page.getByText(/run into each other/).waitFor();
  await bore.fill('22');
  await height.fill('24');
  await height.press('Enter');
  await reachesVolume((trueVolume('gear') * 24) / 18);
  await page
    .getByText(/^Poor /)
    .first()
    .waitFor();
  await screenshot('features-changed');
  await page.getByRole('button', { name: 'Undo the change of features', disabled: false }).click();
  await reachesVolume(trueVolume('gear'));
  await idle();

  await goTo('Review');
  const step = await download(page, () => button('Export').click());
  const { solids, volume } = await reopenStep(step.bytes);
  expect([solids, volume / trueVolume('gear')]).toEqual([1, expect.closeTo(1, 2)]);
  await page.getByText('Section', { exact: true }).first().click();
  const drawing = await download(page, () => button('Save DXF').click());
  const { entities } = new DxfParser().parseSync(new TextDecoder().decode(drawing.bytes));
  expect(entities.filter(({ layer }) => layer === 'HOLES')).toMatchObject([
    { type: 'CIRCLE', radius: expect.closeTo(boreMm / 2, 1) },
  ]);
  await screenshot('section-export');
});
