import { existsSync } from 'node:fs';
import { readdir } from 'node:fs/promises';
import { join } from 'node:path';
import { type Command, Option } from 'commander';
import { z } from 'zod';
import { linesSchema, type Position, positionSchema } from '../../../app/contract/devices.ts';
import {
  type DeviceSettings,
  type Plan,
  planSchema,
  USUAL_STEPS,
  VIRTUAL_OBJECTS,
} from '../../../app/devices/settings.ts';
import { InputError, messageOf } from '../../../app/errors.ts';
import { rigSchema } from '../../../app/scan/rig.ts';
import { wholePicture } from '../../../native-bridge/cameras/camera.ts';
import { explainFileError } from '../../../native-bridge/file-errors.ts';
import { readBytes } from '../../../native-bridge/read-file.ts';
import { beginScan, continueScan, type NewScan, resumeScan } from '../../devices/capture/capture.ts';
import { captureLines } from '../../devices/capture/capture-lines.ts';
import { ScanRecord } from '../../devices/capture/scan-record.ts';
import { StoredSetup } from '../../devices/stored-setup.ts';
import { readStored } from '../../files/read-stored.ts';
import { defaultLibraryFolder } from '../../library/library.ts';
import {
  type CliCommand,
  type CommandContext,
  finiteNumber,
  type Outcome,
  positiveNumber,
  repeatable,
} from '../command.ts';
import {
  cameraChoice,
  checked,
  type DeviceOptions,
  declareDeviceOptions,
  settingsFrom,
  withScanner,
} from '../device-options.ts';

interface ScanOptions extends DeviceOptions, Partial<Omit<Plan, 'lasers'>>, Partial<DeviceSettings['virtual']> {
  out: string;
  lasers?: string;
  camera?: [kind: string, place: string];
  cameraBaud?: number;
  onTimer?: boolean;
  rig?: string;
  background?: string;
  axisDistance?: number;
  depth?: number;
  line?: string[];
  pitch: number;
  resume?: boolean;
  position?: Position;
}

function declare(command: Command): void {
  const choice = (flags: string, help: string, choices: string[]): Option => new Option(flags, help).choices(choices);
  command
    .requiredOption('--out <folder>', 'the scan folder to write')
    .addOption(choice('--mode <mode>', 'what to capture (default: photos)', Object.keys(USUAL_STEPS)))
    .option('--steps <count>', 'stops in a turn (default: 36 for photos, 120 for laser, 72 for sensor)', positiveNumber)
    .option('--lasers <list>', 'scan with these lasers (default: 0,1)')
    .option('--no-off-frames', 'take no frames with the lasers off')
    .option('--rig <file>', "the calibration (default: the station's own for this camera)")
    .option('--background <file>', 'a picture of the empty disk')
    .option('--resume', 'go on with the unfinished scan in the folder')
    .addOption(
      choice(
        '--position <place>',
        'with --resume: where the disk stands, if the pictures do not tell',
        positionSchema.options,
      ),
    )
    .option('--camera <camera>', 'virtual (default), vc0706:PORT or folder:FOLDER', cameraChoice)
    .option('--camera-baud <rate>', "a VC0706's baud rate (default: 38400)", positiveNumber)
    .option('--on-timer', 'the tethered camera shoots by itself');
  declareDeviceOptions(command);
  command
    .option('--height <mm>', 'sensor scan: how far the sensor rises at most (default: 100)', positiveNumber)
    .option('--height-step <mm>', 'sensor scan: from one ring to the next (default: 2)', positiveNumber)
    .option(
      '--axis-distance <mm>',
      "sensor scan: from the axis to the middle of the sensor's range (default: 25)",
      finiteNumber,
    )
    .option('--line <x0,y0,x1,y1>', 'measure along this line with an XY stage; may repeat', repeatable)
    .option('--pitch <mm>', 'between readings on a line', positiveNumber, 0.5)
    .option('--depth <mm>', 'how far the stage may lower the sensor (default: 10)', finiteNumber)
    .addOption(
      choice('--object <name>', 'virtual rig: what is on the disk (default: pear)', Object.keys(VIRTUAL_OBJECTS)),
    )
    .option('--on-side', 'virtual rig: lay the object on its side')
    .option('--seed <number>', 'virtual rig: which build; only 0 comes calibrated (default: 0)', finiteNumber)
    .option('--width <pixels>', 'virtual rig: of the pictures (default: 1280)', positiveNumber)
    .addOption(choice('--laser-colour <colour>', 'virtual rig (default: red)', ['red', 'green']))
    .option('--angle-error <degrees>', 'virtual rig: the deviation of each stop (default: 0)', finiteNumber);
}

const numbersIn = (list: string): number[] => list.split(',').map((text) => (text.trim() === '' ? NaN : Number(text)));

function planFrom(options: ScanOptions): Plan {
  const { mode = options.sensor ? 'sensor' : options.lasers ? 'laser' : 'photos', steps = USUAL_STEPS[mode] } = options;
  return checked(planSchema, { ...options, mode, steps, lasers: options.lasers && numbersIn(options.lasers) });
}

function settingsFor(options: ScanOptions, layout: DeviceSettings['layout']): DeviceSettings {
  const { axisDistance, depth, cameraBaud: baud, onTimer } = options;
  const [kind, place] = options.camera ?? [];
  const camera = { kind, [kind === 'folder' ? 'folder' : 'port']: place, baud, onTimer };
  return settingsFrom(options, { layout, camera, sensor: { axisDistance, depth }, virtual: options });
}

export async function refuseToOverwrite(folder: string): Promise<void> {
  if (!existsSync(folder)) return;
  const names = await readdir(folder).catch((error: unknown) => {
    throw explainFileError(error, 'read', folder);
  });
  if (names.some((name) => !name.startsWith('.')))
    throw new InputError(`${folder} is not empty. Choose a new folder, or add --resume to finish the scan in it.`);
}

async function newScanFrom(
  options: ScanOptions,
  plan: Plan,
  settings: DeviceSettings,
  context: CommandContext,
): Promise<NewScan> {
  if (plan.mode === 'sensor') return { plan };
  const setup = new StoredSetup((file) => join(defaultLibraryFolder(), '.station', file));
  const rig = await (options.rig ? readStored(options.rig, rigSchema) : setup.rig(settings));
  if (!rig) context.say('This camera is not calibrated, so the scan gets no rig.json. Give one with --rig.');
  const background = options.background === undefined ? undefined : wholePicture(await readBytes(options.background));
  if (options.background && !background)
    throw new InputError(`${options.background} is not a whole JPEG or PNG picture. Take it again.`);
  return { plan, rig, background };
}

async function scanLines(options: ScanOptions, context: CommandContext): Promise<Outcome> {
  const given = (options.line ?? [])
    .map(numbersIn)
    .map((ends) => ({ from: ends.slice(0, 2), to: ends.slice(2), pitch: options.pitch }));
  const { line: lines } = checked(z.object({ line: linesSchema }), { line: given });
  const settings = settingsFor(options, 'stage');
  await refuseToOverwrite(options.out);
  const { points, missed } = await withScanner(settings, context, (scanner) =>
    captureLines(scanner, lines, async () => options.out, { ...context, settings }),
  );
  return {
    report: { folder: options.out, points, missed },
    lines: [`Wrote ${points} points to ${join(options.out, 'cloud.ply')}; ${missed} places had no reading.`],
  };
}

const LOST =
  'The position of the disk cannot be found from the pictures. Turn it back to where the scan began and add --position start, or to its last picture and add --position last.';

async function scanTurn(options: ScanOptions, context: CommandContext): Promise<Outcome> {
  const { out: folder } = options;
  // A scan that was killed before its first scan.json has nothing to keep, and begins again.
  let record = options.resume && existsSync(join(folder, 'scan.json')) ? await ScanRecord.open(folder) : undefined;
  if (!options.resume) await refuseToOverwrite(folder);
  const plan = record?.progress.plan ?? planFrom(options);
  const settings = settingsFor(options, plan.mode === 'sensor' ? 'sensor' : 'camera');
  if (settings.driver !== 'virtual' && plan.mode !== 'sensor' && !options.camera)
    context.say('No --camera was given, so the pictures are those of the virtual camera.');
  const fresh = record ? { plan } : await newScanFrom(options, plan, settings, context);
  const capturing = { ...context, settings };
  return withScanner(settings, context, async (scanner) => {
    if (!record) {
      record = await beginScan(scanner, fresh, settings, async () => folder);
      await continueScan(scanner, record, capturing);
    } else if ((await resumeScan(scanner, record, options.position, capturing)) === 'lost') throw new InputError(LOST);
    const report = { folder, firmware: scanner.describe().firmware, mode: plan.mode, frames: record.frames.length };
    const content = plan.mode === 'sensor' ? 'cloud.ply' : `${report.frames} frames`;
    return { report, lines: [`Wrote ${content} to ${folder}.`] };
  }).catch((error: unknown) => {
    if (record && !record.finished && messageOf(error) !== LOST)
      context.say(`What was captured is kept in ${folder}. Run the same command with --resume to go on.`);
    throw error;
  });
}

export const scan: CliCommand<ScanOptions> = {
  name: 'scan',
  summary: 'capture a scan, by default on the virtual rig',
  declare,
  run: (_, options, context) => (options.line ? scanLines : scanTurn)(options, context),
};
