import { type Command, InvalidArgumentError, Option } from 'commander';
import type { z } from 'zod';
import { CAMERAS, type DeviceSettings, DRIVERS, SENSORS, settingsSchema } from '../../app/devices/settings.ts';
import { InputError } from '../../app/errors.ts';
import { describeIssue } from '../../app/formats/json.ts';
import { openScanner } from '../devices/open-scanner.ts';
import type { Scanner } from '../devices/scanner.ts';
import { type CommandContext, finiteNumber, positiveNumber } from './command.ts';

/** A device and where it is, from `kind:place`. */
type Located = [kind: string, place: string];

export interface DeviceOptions {
  driver?: string;
  port?: string;
  baud?: number;
  gearRatio?: number;
  reversed?: boolean;
  stepsPerTurn?: number;
  settle?: number;
  sensor?: Located;
  sensorBaud?: number;
  sensorRange?: number;
}

export const located =
  (kinds: object, placeless: string[]) =>
  (text: string): Located => {
    const [, kind, place = ''] = /^([^:]*)(?::(.*))?$/s.exec(text) ?? [];
    if (placeless.includes(kind) || (Object.hasOwn(kinds, kind) && place !== '')) return [kind, place];
    const forms = [...new Set([...placeless, ...Object.keys(kinds)])].map((name) =>
      placeless.includes(name) ? name : `${name}:${name === 'folder' ? 'FOLDER' : 'PORT'}`,
    );
    throw new InvalidArgumentError(`It must be one of ${forms.join(', ')}.`);
  };

export const cameraChoice = located(CAMERAS, ['virtual', 'webcam']);

export function declareDeviceOptions(command: Command): void {
  command
    .addOption(
      new Option('--driver <name>', "the board's firmware (default: virtual, or auto with --port)").choices(
        Object.keys(DRIVERS),
      ),
    )
    .option('--port <path>', "the board's serial port")
    .option('--baud <rate>', "its baud rate (default: the firmware's usual ones)", positiveNumber)
    .option('--gear-ratio <turns>', 'turns of the motor for one of the disk (default: 1)', positiveNumber)
    .option('--reversed', 'the disk turns clockwise, seen from above, for a positive angle')
    .option(
      '--steps-per-turn <steps>',
      'microsteps in a turn of the motor (default: from the firmware)',
      positiveNumber,
    )
    .option('--settle <ms>', 'the wait after each move (default: 150)', finiteNumber)
    .option(
      '--sensor <model:port>',
      `a distance sensor: ${Object.keys(SENSORS).join(' or ')}, or virtual`,
      located(SENSORS, ['virtual']),
    )
    .option('--sensor-baud <rate>', "its baud rate (default: the model's own)", positiveNumber)
    .option('--sensor-range <mm>', 'the length of its measuring range (default: 50)', positiveNumber);
}

/** Options are checked by the same schemas as the window's messages. */
export function checked<Schema extends z.ZodType>(schema: Schema, value: unknown): z.output<Schema> {
  const result = schema.safeParse(value);
  if (!result.success) throw new InputError(`These options cannot be used: ${describeIssue(result.error, value)}.`);
  return result.data;
}

export function settingsFrom(
  options: DeviceOptions,
  { sensor: mounting, ...rest }: { layout: string; sensor?: object; camera?: object; virtual?: object },
): DeviceSettings {
  const { driver = options.port ? 'auto' : 'virtual', settle: settleMs, sensorBaud, sensorRange } = options;
  const [model, port] = options.sensor ?? ['virtual', ''];
  if (driver === 'virtual' && options.port)
    throw new InputError('The virtual rig has no port. Leave out --port, or name a driver.');
  if (driver !== 'virtual' && !options.port)
    throw new InputError(`The driver ${driver} needs --port. “turnstone jog --list” shows the ports.`);
  if (rest.layout !== 'camera' && (driver === 'virtual') !== (model === 'virtual'))
    throw new InputError('A real sensor goes with a real board. Give both --sensor MODEL:PORT and --port, or neither.');
  const sensor = {
    ...mounting,
    model: model === 'virtual' ? undefined : model,
    port,
    baud: sensorBaud,
    range: sensorRange,
  };
  return checked(settingsSchema, { ...options, ...rest, driver, settleMs, sensor });
}

/** Connects, works, and leaves the lasers off and the ports closed, also on Ctrl-C. */
export async function withScanner<T>(
  settings: DeviceSettings,
  context: CommandContext,
  work: (scanner: Scanner) => Promise<T>,
): Promise<T> {
  context.cleansUp();
  const scanner = await openScanner({ settings: () => settings, pool: context.pool }, context.signal);
  try {
    scanner.describe().notes.forEach(context.say);
    return await scanner.run(context.signal, () => work(scanner));
  } finally {
    await scanner.close();
  }
}
