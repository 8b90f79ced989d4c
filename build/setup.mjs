// What lets `npm start` and `npm test` run on a fresh clone. It may import nothing that needs installing.
import { spawn, spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('..', import.meta.url));

const readJson = (...path) => JSON.parse(readFileSync(join(ROOT, ...path), 'utf8'));

function isInstalled() {
  const { packages } = readJson('package-lock.json');
  const wanted = Object.keys({ ...packages[''].dependencies, ...packages[''].devDependencies });
  try {
    return wanted.every(
      (name) => readJson('node_modules', name, 'package.json').version === packages[`node_modules/${name}`].version,
    );
  } catch {
    return false;
  }
}

/** Runs a command in the project's folder, and ends this process too if it fails. */
export function step(command, words, options = {}) {
  const { status, error } = spawnSync(command, words, { cwd: ROOT, stdio: 'inherit', ...options });
  if (error) console.error(`${command} could not be run: ${error.message}`);
  if (status !== 0) process.exit(status ?? 1);
}

export function installAndBuild() {
  if (!isInstalled()) {
    console.error('Installing the packages that Turnstone needs…');
    step('npm', ['ci', '--include=dev', '--ignore-scripts', '--no-audit', '--no-fund', '--loglevel=error'], {
      shell: process.platform === 'win32',
    });
  }
  step(process.execPath, ['build/build.mjs']);
}

/** Runs a long-lived program, passing on the signals that end it. Gives its exit code, or 1 if it could not start. */
export function runToEnd(command, words) {
  const child = spawn(command, words, { stdio: 'inherit' });
  const pass = () => child.kill('SIGTERM');
  process.on('SIGTERM', pass).on('SIGINT', () => {});
  return new Promise((resolve) => {
    child.on('error', () => resolve(1));
    child.on('exit', (code, signal) => resolve(code ?? (['SIGTERM', 'SIGINT'].includes(signal) ? 0 : 1)));
  });
}
