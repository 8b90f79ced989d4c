import { spawn, spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { onTestFinished, vi } from 'vitest';
import { scratchFolder } from './cli.ts';

export const hasSocat = spawnSync('socat', ['-V']).status === 0;

/** Puts an emulator at the far end of a real pseudo-terminal, until the test ends or `unplug`. */
export async function onPseudoTerminal(device) {
  const path = join(scratchFolder(), 'tty');
  const socat = spawn('socat', [`pty,raw,echo=0,link=${path}`, 'stdio']);
  const unplug = () => {
    device.output = () => {};
    device.powerDown();
    socat.kill();
  };
  onTestFinished(unplug);
  socat.stdin.on('error', () => {});
  socat.stdout.on('data', (bytes) => device.receive(bytes));
  // The board was switched on long ago, with nobody listening.
  device.powerUp();
  device.output = (bytes) => socat.stdin.write(bytes);
  await vi.waitUntil(() => existsSync(path), { timeout: 30_000 });
  return { path, unplug };
}
