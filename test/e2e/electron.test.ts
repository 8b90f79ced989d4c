import { existsSync, readFileSync } from 'node:fs';
import { _electron } from 'playwright-core';
import { expect, onTestFinished, test } from 'vitest';
import { packagePath } from '../../native-bridge/package-path.ts';
import { scratchFolder } from '../support/cli.ts';

// Looked up by hand, because asking the package for its binary would download it.
const pathFile = packagePath('node_modules', 'electron', 'path.txt');
const binary = existsSync(pathFile)
  ? packagePath('node_modules', 'electron', 'dist', readFileSync(pathFile, 'utf8').trim())
  : '';
const hasDisplay = process.platform !== 'linux' || Boolean(process.env.DISPLAY ?? process.env.WAYLAND_DISPLAY);

test.skipIf(!existsSync(binary) || !hasDisplay)(
  'Electron opens the station, and its page reaches main but not Node',
  async () => {
    const library = scratchFolder();
    const args = [
      packagePath(),
      `--user-data-dir=${scratchFolder()}`,
      ...(process.getuid?.() === 0 ? ['--no-sandbox'] : []),
    ];
    const application = await _electron.launch({
      executablePath: binary,
      args,
      env: { ...process.env, TURNSTONE_LIBRARY: library },
    });
    onTestFinished(() => application.close());
    const page = await application.firstWindow();
    await page.getByText(library).waitFor();
    expect(await page.evaluate(() => [typeof require, typeof process])).toEqual(['undefined', 'undefined']);
    await page.getByRole('button', { name: 'New scan' }).click();
    await page.getByRole('heading', { name: 'Scan', exact: true }).waitFor();
  },
);
