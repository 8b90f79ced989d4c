import fc from 'fast-check';
import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest';
import { CancelledError } from '../../../app/errors.ts';
import { parseBanner, parseSettings, parseStatus } from '../../../native-bridge/drivers/gcode-replies.ts';
import { connectBoard } from '../../../native-bridge/drivers/recognise.ts';
import { Turntable } from '../../../native-bridge/drivers/turntable.ts';
import { DeviceFault } from '../../../native-bridge/serial/fault.ts';
import { BOARDS, connectTable, damaging, inFakeTime, tappedCable } from '../../support/devices.ts';

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

const faultOf = (promise) =>
  inFakeTime(promise).then(
    () => 'none',
    (error) => error.kind ?? error,
  );

describe.each(Object.keys(BOARDS))('%s', (driver) => {
  const start = async (settings) => {
    const board = new BOARDS[driver]();
    return { board, ...(await connectTable(board, settings)) };
  };

  test('is recognised, and a turn has ended when its call does', async () => {
    const { board, table, driver: found } = await start();
    expect(found).toBe(driver);
    expect(await inFakeTime(table.turnTo(90).then(() => board.shafts[0]))).toBe(800);
    await inFakeTime(table.turnTo(-1));
    expect(board.shafts[0]).toBe(-9);
    expect(table.angle).toBeCloseTo(-1.0125, 9);
  });

  test('allows for a gear ratio and a reversed direction', async () => {
    const { board, table } = await start({ gearRatio: 4.5, reversed: true });
    await inFakeTime(table.turnTo(1000));
    expect(board.shafts[0]).toBe(-40_000);
    expect(table.angle).toBeCloseTo(1000, 9);
  });

  test('lights exactly the lasers asked for', async () => {
    const { board, table } = await start();
    for (const lasers of [[1], [0, 1], [0], []]) {
      await inFakeTime(table.setLasers(lasers));
      expect(board.lasers).toEqual(lasers);
    }
  });

  test.each([[[]], [[0, 1]]])('stops in mid-move with lasers %j, and still knows its position', async (lasers) => {
    const { board, table } = await start();
    await inFakeTime(table.setLasers(lasers));
    const cancel = new AbortController();
    setTimeout(() => cancel.abort(), 1500);
    await expect(inFakeTime(table.turnTo(360, cancel.signal))).rejects.toThrow(CancelledError);
    await inFakeTime(table.makeSafe());
    await vi.advanceTimersByTimeAsync(20_000);
    expect(board.lasers).toEqual([]);
    expect(board.shafts[0]).toBeGreaterThan(0);
    expect(board.shafts[0]).toBeLessThan(1600);
    expect(table.angle).toBeCloseTo(board.shafts[0] * 0.1125, 9);
    await inFakeTime(table.turnTo(9));
    expect(board.shafts[0]).toBe(80);
  });

  test('tells an unplugged cable, silence and noise apart', async () => {
    const harms = {
      unplugged: ({ cable }) => cable.pull(),
      silence: ({ line }) => Object.assign(line, { toHost: () => new Uint8Array() }),
      noise: ({ line }) =>
        Object.assign(line, { toHost: (bytes) => Buffer.concat([bytes, bytes]).map((byte) => byte ^ 0x55) }),
    };
    for (const [kind, harm] of Object.entries(harms)) {
      const rig = await start();
      setTimeout(() => harm(rig), 500);
      expect(await faultOf(rig.table.turnTo(180))).toBe(kind);
    }
  });

  test('names the right driver when the wrong one is chosen', async () => {
    await expect(start({ driver: driver === 'grbl' ? 'horus' : 'grbl' })).rejects.toThrow(
      `Choose the driver ${driver}`,
    );
  });

  test('with damaged replies, does what was asked or reports a fault', async () => {
    const outcomes = new Set();
    const run = async (seed, chance) => {
      const board = new BOARDS[driver]();
      const { line, open } = tappedCable(board);
      line.toHost = damaging(seed, chance);
      const { controller } = await connectBoard(open, { driver });
      const table = new Turntable(controller, { gearRatio: 1, reversed: false });
      for (const [angle, lasers] of [
        [9, [0]],
        [27, [1]],
        [18, []],
      ]) {
        await table.turnTo(angle);
        expect(board.shafts[0]).toBe(angle / 0.1125);
        await table.setLasers(lasers);
        expect(board.lasers).toEqual(lasers);
      }
    };
    const property = fc.asyncProperty(fc.integer(), fc.constantFrom(0.001, 0.005, 0.02, 0.3), async (seed, chance) => {
      const outcome = await inFakeTime(run(seed, chance)).catch((error) => error);
      if (outcome && !(outcome instanceof DeviceFault)) throw outcome;
      outcomes.add(outcome === undefined);
    });
    await fc.assert(property, { seed: 1, numRuns: 60 });
    expect(outcomes.size).toBe(2);
  });
});

describe.each(['horus', 'grbl'])('%s, with its status reports', (driver) => {
  test('starts from a blank EEPROM, or locked for homing', async () => {
    const board = Object.assign(new BOARDS[driver](), { blank: true });
    board.settings[22] = 1;
    const { table } = await connectTable(board);
    await inFakeTime(table.turnTo(45));
    expect(board.shafts[0]).toBe(400);
  });

  test('reports a restart or an alarm in mid-move', async () => {
    const harms = { reset: (board) => board.powerUp(), alarm: (board) => board.raiseAlarm('1') };
    for (const [kind, harm] of Object.entries(harms)) {
      const board = new BOARDS[driver]();
      const { table } = await connectTable(board);
      setTimeout(() => harm(board), 500);
      expect(await faultOf(table.turnTo(180))).toBe(kind);
    }
  });

  test('notices a restart whose banner was lost', async () => {
    const board = new BOARDS[driver]();
    const { table, port } = await connectTable(board);
    await inFakeTime(table.turnTo(45));
    board.powerUp();
    port.flush();
    expect(await faultOf(table.turnTo(90))).toBe('reset');
    expect(board.shafts[0]).toBe(400);
  });

  test('repeats a move whose target was damaged on its way', async () => {
    const board = new BOARDS[driver]();
    board.settings[100] = 8.889;
    const { table, line } = await connectTable(board);
    let damaged = 0;
    line.toDevice = (bytes) => Buffer.from(String(bytes).replace('X90', (whole) => (damaged++ ? whole : 'X80')));
    await inFakeTime(table.turnTo(90));
    expect([damaged, board.shafts[0]]).toEqual([2, 800]);
  });

  test('waits for a move that takes minutes, but not for a feed hold', async () => {
    const board = new BOARDS[driver]();
    board.settings[110] = 1;
    const { table } = await connectTable(board);
    await inFakeTime(table.turnTo(90));
    setTimeout(() => board.receive(Buffer.from('!')), 1000);
    expect(await faultOf(table.turnTo(0))).toBe('alarm');
  });
});

test('a Horus laser is lit anew before the firmware darkens it', async () => {
  const board = new BOARDS.horus();
  const { table } = await connectTable(board);
  for (let minute = 0; minute < 6; minute++) {
    await inFakeTime(table.setLasers([0]));
    await vi.advanceTimersByTimeAsync(60_000);
    expect(board.lasers).toEqual([0]);
  }
  await vi.advanceTimersByTimeAsync(255_000);
  expect(board.lasers).toEqual([]);
});

test('Horus 0.1 is refused', async () => {
  const board = Object.assign(new BOARDS.horus(), { banner: "Horus 0.1 ['$' for help]" });
  await expect(connectTable(board)).rejects.toThrow('too old');
});

test.each([0, 1])('Grbl is taken as it is set up, with report mask %i, and no setting is written', async (mask) => {
  const board = Object.assign(new BOARDS.grbl(), { storedOffset: [12.5, 3, 0] });
  Object.assign(board.settings, { 10: mask, 32: 1, 100: 26.667 });
  const { table, line } = await connectTable(board);
  await inFakeTime(table.setLasers([0]));
  expect(board.lasers).toEqual([0]);
  await inFakeTime(table.turnTo(90));
  expect(board.shafts).toEqual([2400, 0, 0]);
  expect(line.sent).not.toMatch(/\$\d+=|\r/);
});

test('an old FabScanPi firmware is driven with its own move command and prompt', async () => {
  const board = Object.assign(new BOARDS.fabscan(), { version: 'v.20160101' });
  const { table } = await connectTable(board, { driver: 'fabscan' });
  await inFakeTime(table.turnTo(90));
  expect(board.shafts[0]).toBe(800);
});

test('no text upsets the readers of replies', () => {
  const status = '<Idle|MPos:1.000,2.000,3.000|FS:0,0|WCO:0.500,0.000,0.000>';
  expect(parseStatus(status).position).toEqual([0.5, 2, 3]);
  const spliced = fc
    .tuple(fc.nat(60), fc.nat(5), fc.string())
    .map(([at, cut, text]) => status.slice(0, at) + text + status.slice(at + cut));
  const property = fc.property(spliced, (line) => {
    expect((parseStatus(line)?.position ?? []).every(Number.isFinite)).toBe(true);
    expect(parseBanner(line)).toBeUndefined();
    expect(Object.values(parseSettings([`$1=${line}`])).every(Number.isFinite)).toBe(true);
  });
  fc.assert(property, { seed: 2, numRuns: 500 });
});
