import fc from 'fast-check';
import { afterEach, beforeEach, describe, expect, test, vi } from 'vitest';
import { keyence } from '../../../native-bridge/drivers/keyence.ts';
import { optoncdt } from '../../../native-bridge/drivers/optoncdt.ts';
import { DeviceFault } from '../../../native-bridge/serial/fault.ts';
import { Port } from '../../../native-bridge/serial/port.ts';
import { KeyenceEmulator } from '../../../native-bridge/virtual/emulators/keyence-emulator.ts';
import { OptoNcdtEmulator } from '../../../native-bridge/virtual/emulators/optoncdt-emulator.ts';
import { damaging, inFakeTime, tappedCable } from '../../support/devices.ts';

beforeEach(() => void vi.useFakeTimers());
afterEach(() => void vi.useRealTimers());

async function start(driver, Emulator, givenRange = 20) {
  vi.clearAllTimers();
  const target = { nearer: 0 };
  const device = new Emulator(() => target.nearer, 20);
  const { line, open } = tappedCable(device);
  const sensor = await inFakeTime(driver.start(new Port(await open()), givenRange));
  const readAt = (nearer) => {
    target.nearer = nearer;
    return inFakeTime(sensor.read());
  };
  return { device, line, sensor, readAt };
}

describe.each([
  ['Keyence IL', keyence, KeyenceEmulator],
  ['optoNCDT 1402', optoncdt, OptoNcdtEmulator],
])('%s', (_, driver, Emulator) => {
  test('reads the present distance, never the one before', async () => {
    const { readAt } = await start(driver, Emulator);
    for (const nearer of [3.217, -9.9, 9.9, 0]) expect(await readAt(nearer)).toBeCloseTo(nearer, 2);
  });

  test('gives no distance when too near, too far or aimed at nothing', async () => {
    const { readAt } = await start(driver, Emulator);
    for (const nearer of [10.5, -10.5, undefined]) expect(await readAt(nearer)).toBeUndefined();
  });

  test('with damaged replies, gives the right distance, none, or a fault', async () => {
    let right = 0;
    const spot = fc.constantFrom(4.321, -7.5, 30, undefined);
    const property = fc.asyncProperty(
      fc.integer(),
      fc.constantFrom(0.01, 0.05, 0.3),
      spot,
      async (seed, chance, nearer) => {
        const { line, readAt } = await start(driver, Emulator);
        line.toHost = damaging(seed, chance);
        const reading = await readAt(nearer).catch((error) => expect(error).toBeInstanceOf(DeviceFault) && undefined);
        if (reading === undefined) return;
        expect(Math.abs(reading - nearer)).toBeLessThan(0.02);
        right++;
      },
    );
    await fc.assert(property, { seed: 3, numRuns: 150 });
    expect(right).toBeGreaterThan(20);
  });
});

test.each([2, 1])('a Keyence head with %i decimals has the same codes', async (decimals) => {
  const { device, readAt } = await start(keyence, KeyenceEmulator);
  device.decimals = decimals;
  expect(await readAt(-4.2)).toBeCloseTo(-4.2);
  for (const nearer of [11, -11, undefined]) expect(await readAt(nearer)).toBeUndefined();
  device.headFault = true;
  await expect(readAt(1)).rejects.toThrow('reports a fault');
});

test('an optoNCDT tells its own range, and reads nothing with its beam off', async () => {
  const { sensor, readAt } = await start(optoncdt, OptoNcdtEmulator, 50);
  expect(sensor.range).toBe(20);
  await inFakeTime(sensor.beam(false));
  expect(await readAt(1)).toBeUndefined();
});
