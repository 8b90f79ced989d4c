import { execFileSync } from 'node:child_process';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import axe from 'axe-core';
import { chromium } from 'playwright-core';
import { expect, onTestFinished, vi } from 'vitest';
import { packagePath } from '../../native-bridge/package-path.ts';
import { scratchFolder, startTurnstone } from './cli.ts';

const FLAGS = [
  ...[
    '--use-gl=angle',
    '--use-angle=swiftshader',
    '--enable-unsafe-swiftshader',
    '--ignore-gpu-blocklist',
    '--in-process-gpu',
  ],
  ...['--use-fake-device-for-media-stream', '--use-fake-ui-for-media-stream'],
  ...[
    '--disable-background-networking',
    '--disable-component-update',
    '--disable-sync',
    '--disable-quic',
    '--no-zygote',
  ],
];

/** The Chromium that npm brought on Linux; elsewhere TURNSTONE_BROWSER, or the installed Chrome. */
async function browserChoice() {
  if (process.env.TURNSTONE_BROWSER) return { executablePath: process.env.TURNSTONE_BROWSER };
  if (process.platform !== 'linux') return { channel: 'chrome' };
  return {
    executablePath: execFileSync(process.execPath, [packagePath('test', 'support', 'unpack-chromium.mjs')], {
      encoding: 'utf8',
    }).trim(),
  };
}

/** An empty library that remembers these device settings. */
export function libraryWith(settings) {
  const library = scratchFolder();
  mkdirSync(join(library, '.station'));
  writeFileSync(
    join(library, '.station', 'devices.json'),
    JSON.stringify({ format: 'turnstone-devices', version: 1, ...settings }),
  );
  return library;
}

export const summaryOf = (library, id) => JSON.parse(readFileSync(join(library, id, 'summary.json'), 'utf8'));

/** Runs `turnstone serve` until the test ends, or until `stop`. */
export async function serveLibrary(library = scratchFolder(), ...words) {
  const server = startTurnstone('serve', '--library', library, '--json', ...words);
  const stop = async (signal = 'SIGTERM') => {
    server.child.kill(signal);
    await server.done;
  };
  onTestFinished(() => stop());
  const { url } = await Promise.race([
    vi.waitFor(() => JSON.parse(server.output.stdout), { timeout: 60_000 }),
    server.done.then(({ stderr }) => Promise.reject(new Error(`serve ended: ${stderr}`))),
  ]);
  return { url, library, stop };
}

/** A station and a browser page on it. The test fails if the page throws or breaks its content security policy. */
export async function openWindow({ library = undefined, size = [1280, 720], dark = false, serveWith = [] } = {}) {
  const station = await serveLibrary(library, ...serveWith);
  const browser = await chromium.launch({ ...(await browserChoice()), args: FLAGS });
  const page = await browser.newPage({
    viewport: { width: size[0], height: size[1] },
    colorScheme: dark ? 'dark' : 'light',
  });
  const faults = [];
  page.on('pageerror', (error) => faults.push(error.stack));
  page.on('console', (message) => /Content Security Policy/.test(message.text()) && faults.push(message.text()));
  page.setDefaultTimeout(120_000);
  const screenshot = (name) => {
    mkdirSync(packagePath('test-results'), { recursive: true });
    return page.screenshot({ path: join(packagePath('test-results'), `${name}.png`) });
  };
  onTestFinished(async ({ task }) => {
    if (task.result?.state === 'fail' && browser.isConnected()) await screenshot('failure');
    await browser.close();
    expect(faults).toEqual([]);
  });
  await page.goto(station.url);
  return {
    ...station,
    page,
    /** Into test-results/. */
    screenshot,
    goTo: (step) => page.getByRole('navigation').getByRole('button', { name: step }).click(),
    /** A button of the page itself, not of the rail. */
    button: (name) => page.getByRole('main').getByRole('button', { name, exact: true }),
    async close() {
      await browser.close();
      await station.stop();
    },
  };
}

export async function chooseFiles(page, press, paths) {
  const [chooser] = await Promise.all([page.waitForEvent('filechooser'), press()]);
  await chooser.setFiles(paths);
}

/** The file that `press` makes the page save. */
export async function download(page, press) {
  const [saved] = await Promise.all([page.waitForEvent('download'), press()]);
  return { name: saved.suggestedFilename(), bytes: new Uint8Array(readFileSync(await saved.path())) };
}

/** axe's serious and critical findings on the page as it is. */
export async function seriousFindings(page) {
  await page.evaluate(axe.source);
  const { violations } = await page.evaluate(() => globalThis.axe.run());
  return violations
    .filter(({ impact }) => ['serious', 'critical'].includes(impact))
    .flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html}`));
}
