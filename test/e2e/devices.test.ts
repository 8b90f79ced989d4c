import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { decodeImage } from '../../native-bridge/images/codecs.ts';
import { libraryWith, openWindow, seriousFindings, summaryOf } from '../support/browser.ts';
import { scratchFolder, turnstoneJson } from '../support/cli.ts';
import { trueVolume } from '../support/true-shape.ts';

const LONG = { timeout: 400_000 };

const readJson = (...path) => JSON.parse(readFileSync(join(...path), 'utf8'));
const until = (check) => vi.waitFor(check, { ...LONG, interval: 50 });
const volumeOf = (library, id) => until(() => summaryOf(library, id).measurements.volume);

async function setStops(page, count) {
  await page.getByText('Scan settings').click();
  await page.getByLabel('Stops in a turn').fill(String(count));
}

test('a scan whose cable is pulled resumes to the same model', LONG, async () => {
  const library = libraryWith({ virtual: { width: 480 } });
  const { page, goTo, button, screenshot } = await openWindow({ library });
  await goTo('Scan');
  await page.getByAltText("The camera's view").waitFor();
  await screenshot('scan-ready');
  expect(await seriousFindings(page)).toEqual([]);
  await button('Scan').click();
  await until(() => expect(readJson(library, 'Pear', 'scan.json').frames.length).toBeGreaterThan(2));
  // Without waiting for the page to be still, by when the scan might be over.
  await page.getByText('Pull the cable').dispatchEvent('click');

  await page.getByText('The connection to the virtual rig was lost').waitFor();
  await page.getByText(/\d+ of 36 stops are kept/).waitFor();
  await screenshot('scan-fault');
  const stopped = readJson(library, 'Pear', 'scan.json');
  expect(stopped.unfinished).toBe(true);
  expect(stopped.frames.every(({ file }) => existsSync(join(library, 'Pear', file)))).toBe(true);

  await button('Plug the cable in').click();
  await button('Resume').click();
  await page.getByText(/[\d,]+ points/).waitFor();
  await screenshot('scan-running');
  const resumed = await volumeOf(library, 'Pear');

  const unbroken = join(scratchFolder(), 'unbroken');
  await turnstoneJson('scan', '--out', unbroken, '--width', 480);
  expect(readJson(library, 'Pear', 'scan.json')).toEqual(readJson(unbroken, 'scan.json'));
  const [{ measurements }] = (await turnstoneJson('model', unbroken, '--out', scratchFolder())).scans;
  expect(Math.abs(resumed / measurements.volume - 1)).toBeLessThan(0.003);
  expect(Math.abs(resumed / trueVolume('pear') - 1)).toBeLessThan(0.01);
});

test("a scan takes its frames from the browser's webcam, and Stop darkens the lasers", LONG, async () => {
  const { page, goTo, button, screenshot, library } = await openWindow({ dark: true });
  await goTo('Connect');
  await page.getByLabel('Camera', { exact: true }).selectOption('webcam');
  await page.getByLabel('Picture', { exact: true }).selectOption('90');
  await button('Connect').click();
  await page.getByText('Connected to Horus 0.2').waitFor();
  await page.getByText(/Locked: |lets nothing be locked/).waitFor();
  await page.getByLabel('Left laser').click();
  await page.getByText('Laser on').waitFor();
  await screenshot('connect-webcam');
  expect(await seriousFindings(page)).toEqual([]);
  await page.getByRole('button', { name: 'Stop' }).click();
  await page.getByText('Laser on').waitFor({ state: 'hidden' });

  await goTo('Scan');
  await setStops(page, 3);
  await button('Scan').click();
  await page.getByLabel('Known length').waitFor();
  await screenshot('scan-uncalibrated');
  const files = readJson(library, 'Scan', 'scan.json').frames.map(({ file }) =>
    readFileSync(join(library, 'Scan', file)),
  );
  expect(new Set(files.map((bytes) => bytes.toString('base64'))).size).toBe(3);
  const { width, height, data } = await decodeImage(files[0], 'frame');
  expect(height).toBeGreaterThan(width);
  // The fake webcam's picture is green.
  expect(data[3 * 50 * width + 1]).toBeGreaterThan(data[3 * 50 * width] + 50);
});

test('a series of three takes one key for each specimen, and names them', LONG, async () => {
  const library = libraryWith({ virtual: { width: 320 } });
  const { page, goTo, button, screenshot } = await openWindow({ library });
  const next = page.getByRole('button', { name: 'Next specimen', disabled: false });
  await goTo('Scan');
  await page.getByLabel('Name').fill('Crate');
  await page.getByLabel('Scan a series').check();
  await setStops(page, 24);
  await button('Scan').click();
  const names = ['Crate 001', 'Crate 002', 'Crate 003'];
  for (const name of names.slice(0, -1)) {
    await until(() => expect(existsSync(join(library, name, 'cloud.ply'))).toBe(true));
    await next.waitFor();
    await page.keyboard.press('n');
  }
  for (const name of names)
    expect(Math.abs((await volumeOf(library, name)) / trueVolume('pear') - 1)).toBeLessThan(0.03);
  await screenshot('series');
  expect(readdirSync(library).filter((name) => !name.startsWith('.'))).toEqual(names);
});
