import { expect, test } from 'vitest';
import { download, libraryWith, openWindow, seriousFindings, summaryOf } from '../support/browser.ts';
import { reopenStep } from '../support/solid.ts';
import { trueVolume } from '../support/true-shape.ts';

test('one press scans the pear to a STEP solid, and turning it over measures the underside', {
  timeout: 600_000,
}, async () => {
  const library = libraryWith({ virtual: { width: 800 } });
  const { page, button, goTo, screenshot } = await openWindow({ library });
  page.setDefaultTimeout(300_000);
  const measured = (id) => summaryOf(library, id).measurements;

  await button('New scan').click();
  await button('Scan').click();
  await page
    .getByRole('contentinfo')
    .getByText(/[\d,]+ points/)
    .waitFor();
  expect(await page.getByRole('progressbar', { name: 'Scanning' }).count()).toBe(1);
  await button('Turn it over').waitFor();
  await screenshot('main-job-model');

  await goTo('Review');
  const step = await download(page, () => button('Export').click());
  const { bodies, solids, volume } = await reopenStep(step.bytes);
  expect([step.name, bodies, solids]).toEqual(['Pear.step', 1, 1]);
  expect(Math.abs(volume / trueVolume('pear') - 1)).toBeLessThan(0.01);
  await screenshot('main-job-review');

  await goTo('Model');
  await button('See where').click();
  await button('Turn it over').click();
  expect(await seriousFindings(page)).toEqual([]);
  await screenshot('turn-over');
  await button('Scan the second pass').click();
  await page.getByRole('region', { name: 'Messages' }).getByText('The clouds meet within').waitFor();
  await button('Fit again').waitFor();
  await screenshot('turned-over');
  expect(await page.getByText('Good solid').count()).toBe(1);
  expect(measured('Pear').measuredShare).toBeLessThan(0.95);
  expect(measured('Pear whole').measuredShare).toBeGreaterThan(0.98);
  expect(Math.abs(measured('Pear whole').volume / trueVolume('pear') - 1)).toBeLessThan(0.005);
});
