import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { InputError } from '../../../app/errors.ts';
import { startVc0706 } from '../../../native-bridge/cameras/vc0706.ts';
import { keyence } from '../../../native-bridge/drivers/keyence.ts';
import { optoncdt } from '../../../native-bridge/drivers/optoncdt.ts';
import { connectBoard } from '../../../native-bridge/drivers/recognise.ts';
import { Port } from '../../../native-bridge/serial/port.ts';
import { explainOpenError, listPorts, openSerialWire } from '../../../native-bridge/serial/serial-wire.ts';
import { KeyenceEmulator } from '../../../native-bridge/virtual/emulators/keyence-emulator.ts';
import { OptoNcdtEmulator } from '../../../native-bridge/virtual/emulators/optoncdt-emulator.ts';
import { Vc0706Emulator } from '../../../native-bridge/virtual/emulators/vc0706-emulator.ts';
import { photograph } from '../../../native-bridge/virtual/optics/photograph.ts';
import { scratchFolder } from '../../support/cli.ts';
import { BOARDS } from '../../support/devices.ts';
import { hasSocat, onPseudoTerminal } from '../../support/pseudo-terminal.ts';

test('only a serial device is opened', async () => {
  const file = join(scratchFolder(), 'ttyUSB0');
  writeFileSync(file, 'kept');
  await expect(openSerialWire(file, 9600)).rejects.toThrow('is not a serial port');
  await expect(openSerialWire(scratchFolder(), 9600)).rejects.toThrow('is not a serial port');
  await expect(openSerialWire(`${file}1`, 9600)).rejects.toThrow(InputError);
});

test('a refusal says what to do, and ports can always be listed', async () => {
  expect(explainOpenError('/dev/ttyUSB0', 'Error: Permission denied, cannot open').message).toContain('dialout');
  expect(explainOpenError('COM3', 'Opening COM3: Access denied').message).toContain('Close the other program');
  expect(await listPorts()).toBeInstanceOf(Array);
});

describe.skipIf(!hasSocat)('over a pseudo-terminal', () => {
  const portTo = async (device) => new Port(await openSerialWire((await onPseudoTerminal(device)).path, 115200));

  test.each(Object.keys(BOARDS))('%s is recognised, turns, lights, and is missed when unplugged', async (name) => {
    const board = new BOARDS[name](0.2);
    const { path, unplug } = await onPseudoTerminal(board);
    const { driver, controller, port } = await connectBoard((baud) => openSerialWire(path, baud), { driver: 'auto' });
    await controller.turnTo(800);
    await controller.switchLaser(1, true);
    expect([driver, board.shafts[0], board.lasers]).toEqual([name, 800, [1]]);
    await expect(openSerialWire(path, 115200)).rejects.toThrow('is in use');
    unplug();
    expect((await port.lost).kind).toBe('unplugged');
    await expect(controller.turnTo(0)).rejects.toThrow('was lost');
    await port.close();
  });

  test.each([
    ['Keyence IL', keyence, KeyenceEmulator],
    ['optoNCDT 1402', optoncdt, OptoNcdtEmulator],
  ])('%s reads', async (_, driver, Emulator) => {
    let nearer = 0;
    const port = await portTo(new Emulator(() => nearer, 20));
    const sensor = await driver.start(port, 20);
    for (nearer of [2.5, -6.25]) expect(await sensor.read()).toBeCloseTo(nearer, 2);
    await port.close();
  });

  test('a VC0706 sends its picture', async () => {
    const scene = { exhibit: { object: 'pear' }, angle: 0, lasers: [], exposure: 1, shot: 0 };
    const bytes = photograph({ seed: 0, width: 160, laserColour: 'red' }, scene);
    const port = await portTo(new Vc0706Emulator(() => bytes));
    expect((await (await startVc0706(port)).grab({})).bytes).toEqual(bytes);
    await port.close();
  });
});
