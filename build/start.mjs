// Opens the station in Electron or, where Electron cannot start, in a browser.
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { installAndBuild, ROOT, runToEnd } from './setup.mjs';

const DOWNLOAD_MS = 300_000;
/** Electron failing sooner than this did not start; later, it was in use. */
const START_MS = 15_000;

/** Why Electron cannot start, or nothing when it ran. */
async function tryElectron() {
  if (process.platform === 'linux' && !process.env.DISPLAY && !process.env.WAYLAND_DISPLAY)
    return 'there is no display';
  // Asking the package for its binary downloads it the first time.
  const asked = spawnSync(process.execPath, ['-p', "require('electron')"], {
    cwd: ROOT,
    encoding: 'utf8',
    timeout: DOWNLOAD_MS,
  });
  if (asked.status !== 0) return 'its binary could not be downloaded';
  const began = Date.now();
  const code = await runToEnd(asked.stdout.trim().split('\n').at(-1), [ROOT]);
  if (code !== 0 && Date.now() - began < START_MS) return `it ended with code ${code}`;
  process.exitCode = code;
  return undefined;
}

installAndBuild();
const obstacle = await tryElectron();
if (obstacle) {
  console.error(`Electron cannot start here (${obstacle}), so Turnstone opens in your browser instead.`);
  process.exitCode = await runToEnd(process.execPath, [
    join(ROOT, 'dist', 'cli.js'),
    'serve',
    '--open',
    ...process.argv.slice(2),
  ]);
}
