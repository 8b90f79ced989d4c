import { setTimeout as wait } from 'node:timers/promises';
import { Option } from 'commander';
import { LASERS } from '../../../app/devices/settings.ts';
import { listPorts } from '../../../native-bridge/serial/serial-wire.ts';
import { type CliCommand, finiteNumber, type Outcome, positiveNumber } from '../command.ts';
import { type DeviceOptions, declareDeviceOptions, settingsFrom, withScanner } from '../device-options.ts';

interface JogOptions extends DeviceOptions {
  angle?: number;
  laser?: string;
  seconds: number;
  list?: boolean;
}

async function ports(): Promise<Outcome> {
  const found = await listPorts();
  const lines = found.map(({ path, maker }) => (maker ? `${path}  ${maker}` : path));
  return { report: { ports: found }, lines: lines.length > 0 ? lines : ['No serial port was found.'] };
}

export const jog: CliCommand<JogOptions> = {
  name: 'jog',
  summary: 'try a device: turn the disk, light a laser, read a sensor',
  declare(command) {
    command
      .option('--angle <degrees>', 'turn the disk by this much', finiteNumber)
      .addOption(new Option('--laser <number>', 'then light this laser: 0 is the left one').choices(LASERS.map(String)))
      .option('--seconds <time>', 'how long it stays lit', positiveNumber, 1)
      .option('--list', 'only list the serial ports');
    declareDeviceOptions(command);
  },
  run(_, options, context) {
    if (options.list) return ports();
    const settings = settingsFrom(options, { layout: options.sensor ? 'sensor' : 'camera' });
    return withScanner(settings, context, async (scanner) => {
      const { firmware, sensor } = scanner.describe();
      const angle = options.angle === undefined ? 0 : await scanner.turnTo(options.angle);
      const lines = [`${firmware} answers. The disk turned by ${angle}°.`];
      const laser = options.laser === undefined ? undefined : Number(options.laser);
      if (laser !== undefined) {
        await scanner.setLasers([laser]);
        // The wait rejects only on Ctrl-C, which the scanner then reports.
        await wait(1000 * options.seconds, undefined, { signal: context.signal }).catch(() => {});
        lines.push(`Laser ${laser} was lit, and is off again.`);
      }
      const reading = sensor === undefined ? undefined : ((await scanner.read()) ?? null);
      if (sensor) lines.push(`${sensor}: ${typeof reading === 'number' ? `${reading.toFixed(3)} mm` : 'no reading'}.`);
      return { report: { firmware, angle, laser, sensor, reading }, lines };
    });
  },
};
