import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test, vi } from 'vitest';
import { scratchFolder, startTurnstone, turnstone, turnstoneJson } from '../../support/cli.ts';
import { BOARDS } from '../../support/devices.ts';
import { hasSocat, onPseudoTerminal } from '../../support/pseudo-terminal.ts';

const scanOf = (folder) => JSON.parse(readFileSync(join(folder, 'scan.json'), 'utf8'));
const until = (check) => vi.waitFor(check, { timeout: 120_000, interval: 5 });

test('a killed scan is not overwritten, and is finished by --resume', async () => {
  const out = scratchFolder();
  const words = ['scan', '--out', out, '--width', 160, '--steps', 40];
  const { child, done } = startTurnstone(...words);
  await until(() => expect(scanOf(out).frames.length).toBeGreaterThan(2));
  child.kill('SIGKILL');
  await done;
  expect(await turnstone(...words)).toMatchObject({ code: 2, stderr: expect.stringContaining('--resume') });
  expect((await turnstoneJson(...words, '--resume')).frames).toBe(40);
  expect(scanOf(out).unfinished).toBeUndefined();
});

test.each([
  [['--driver', 'horus'], 'needs --port'],
  [['--camera', 'webcam'], 'read by the window'],
  [['--steps', '2.5'], 'steps'],
])('scan %j is refused with a sentence', async (words, cause) => {
  expect(await turnstone('scan', '--out', scratchFolder(), ...words)).toMatchObject({
    code: 2,
    stderr: expect.stringContaining(cause),
  });
});

describe.skipIf(!hasSocat)('with a board on a pseudo-terminal', () => {
  test('jog turns it, and Ctrl-C darkens the laser', async () => {
    const board = new BOARDS.horus(0.1);
    const port = ['--port', (await onPseudoTerminal(board)).path];
    expect(await turnstoneJson('jog', '--driver', 'horus', ...port, '--angle', -90)).toEqual({
      firmware: 'Horus 0.2',
      angle: -90,
    });
    expect(board.shafts[0]).toBe(-800);
    const { child, done } = startTurnstone('jog', ...port, '--laser', 1, '--seconds', 600);
    await until(() => expect(board.lasers).toEqual([1]));
    child.kill('SIGINT');
    expect([(await done).code, board.lasers]).toEqual([1, []]);
  });

  test('scan turns it once, with the virtual camera', async () => {
    const [board, out] = [new BOARDS.grbl(0.05), scratchFolder()];
    const { path } = await onPseudoTerminal(board);
    const report = await turnstoneJson(
      'scan',
      '--driver',
      'grbl',
      '--port',
      path,
      '--out',
      out,
      '--mode',
      'laser',
      '--steps',
      4,
      '--width',
      160,
    );
    expect([report.frames, board.shafts[0], board.lasers]).toEqual([12, 3200, []]);
    expect(scanOf(out).frames.at(-1)).toEqual({ file: '003-laser1.jpg', angle: 270, laser: 1 });
  });
});
