import { expect } from 'vitest';

export const windowPoll = (read) => expect.poll(read, { timeout: 120_000 });

/** Until no work is running and the viewport has drawn everything. */
export async function settled(page) {
  await page.locator('.activity').first().waitFor({ state: 'detached' });
  await page.evaluate(() => new Promise((resolve) => requestAnimationFrame(() => requestAnimationFrame(resolve))));
  await page.locator('canvas[data-complete=true]').waitFor();
}

/** From the library page. */
export async function openCloud(page, name) {
  await page.getByRole('rowheader').getByText(name, { exact: true }).click();
  await page.locator('.step-footer').waitFor();
  await settled(page);
}

/** The number that a table of facts gives for this name. */
export async function fact(page, name) {
  const value = page.locator('.facts div', { has: page.getByText(name, { exact: true }) }).locator('dd');
  return Number.parseFloat((await value.innerText()).replaceAll(',', '').replace('−', '-'));
}

/** Moves the mouse to a place given as shares of the viewport's width and height. */
export async function hover(page, [across, down]) {
  const { x, y, width, height } = await page.locator('.viewport canvas').boundingBox();
  await page.mouse.move(x + across * width, y + down * height);
}

export async function drag(page, first, ...others) {
  await hover(page, first);
  await page.mouse.down();
  for (const place of others) await hover(page, place);
  await page.mouse.up();
}
