import { spawn } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll } from 'vitest';
import { packagePath } from '../../native-bridge/package-path.ts';

export const CLI = packagePath('dist', 'cli.js');

const made = [];
afterAll(() => {
  for (const folder of made.splice(0)) rmSync(folder, { recursive: true, force: true });
});

/** An empty folder that is removed after the test file. */
export function scratchFolder() {
  made.push(mkdtempSync(join(tmpdir(), 'turnstone-')));
  return made.at(-1);
}

/** Starts the built command. `done` gives its exit code and output. */
export function startTurnstone(...words) {
  const child = spawn(process.execPath, [CLI, ...words.map(String)], {
    env: { ...process.env, TURNSTONE_LIBRARY: scratchFolder() },
  });
  const output = { stdout: '', stderr: '' };
  for (const stream of ['stdout', 'stderr'])
    child[stream].setEncoding('utf8').on('data', (text) => (output[stream] += text));
  return { child, output, done: new Promise((resolve) => child.on('close', (code) => resolve({ code, ...output }))) };
}

export const turnstone = (...words) => startTurnstone(...words).done;

/** The JSON report of a command that must succeed. */
export async function turnstoneJson(...words) {
  const { code, stdout, stderr } = await turnstone(...words, '--json');
  if (code !== 0) throw new Error(`turnstone ${words[0]} exited with ${code}: ${stderr}`);
  return JSON.parse(stdout);
}
