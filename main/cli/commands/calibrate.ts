import { USUAL_BOARD } from '../../../app/calibration/board.ts';
import { type Fact, residualFacts, rigFacts } from '../../../app/calibration/describe.ts';
import { importHorus } from '../../../app/calibration/horus.ts';
import { printableBoard } from '../../../app/calibration/printable-board.ts';
import { objectionTo, verdictOf } from '../../../app/calibration/stored-verdict.ts';
import { InputError } from '../../../app/errors.ts';
import { extensionOf } from '../../../app/formats/file-name.ts';
import { describeIssue } from '../../../app/formats/json.ts';
import { type Rig, rigSchema } from '../../../app/scan/rig.ts';
import { type Board, boardSchema } from '../../../app/scan/scan.ts';
import { readBytes } from '../../../native-bridge/read-file.ts';
import { calibrateJob } from '../../calibration/jobs.ts';
import { readStored, readStoredIfThere } from '../../files/read-stored.ts';
import { writeAtomic, writeJson } from '../../files/write-atomic.ts';
import { openScan } from '../../reconstruct/open-scan.ts';
import { runJob } from '../../workers/run-job.ts';
import {
  type CliCommand,
  type CommandContext,
  gridSize,
  type Outcome,
  positiveNumber,
  qualityLines,
} from '../command.ts';

interface Options {
  out: string;
  board?: [number, number];
  square?: number;
  height?: number;
  radius?: number;
  camera?: string;
  horus?: string;
  upright?: boolean;
  print?: boolean;
  force?: boolean;
}

const factLines = (facts: Fact[]): string[] => facts.map(([name, value]) => `${name}: ${value}`);

function boardOf(options: Options, known: Partial<Board> = {}): Board {
  const [columns, rows] = options.board ?? [known.columns, known.rows];
  const board = { columns, rows, square: options.square ?? known.square, height: options.height ?? known.height };
  if (columns === undefined || board.square === undefined)
    throw new InputError(
      'The folder does not say which board it shows. Give its inner corners and square size, such as --board 11x6 --square 13.',
    );
  const checked = boardSchema.safeParse(board);
  if (!checked.success) throw new InputError(`The board's ${describeIssue(checked.error, board)}.`);
  return checked.data;
}

async function objectionToWriting(rig: Rig, out: string): Promise<string | undefined> {
  try {
    return objectionTo(rig, await readStoredIfThere(out, rigSchema));
  } catch (error) {
    if (error instanceof InputError) return 'It holds something other than a calibration.';
    throw error;
  }
}

/** Writes the rig unless that would be a step back, and reports either way. */
async function deliver(rig: Rig, found: Outcome, { out, force }: Options, context: CommandContext): Promise<Outcome> {
  const objection = force ? undefined : await objectionToWriting(rig, out);
  const quality = verdictOf(rig)?.quality;
  if (objection)
    context.say(`turnstone: ${out} was not written. ${objection} Improve the calibration, or add --force.`);
  else await writeJson(out, rig);
  return {
    report: { ...found.report, quality, rig, saved: !objection, files: objection ? [] : [out] },
    lines: [
      ...(objection ? [] : [`Wrote ${out}.`]),
      ...factLines(rigFacts(rig)),
      ...found.lines,
      ...(quality ? qualityLines(quality) : []),
    ],
    exitCode: objection ? 2 : 0,
  };
}

async function fromFolder(path: string, options: Options, context: CommandContext): Promise<Outcome> {
  const { folder, scan } = await openScan(path);
  const frames = scan.plain ? scan.frames.map(({ file }) => ({ file })) : scan.frames;
  const camera = options.camera === undefined ? undefined : (await readStored(options.camera, rigSchema)).camera;
  const { rig, report } = await runJob(
    calibrateJob,
    { folder, frames, camera, board: boardOf(options, scan.board), diskRadius: options.radius },
    { onProgress: ({ stage, fraction }) => context.progress(stage, fraction) },
  );
  const leftOut = report.rejected.map(({ file, message }) => `Left out ${file}. ${message}`);
  return deliver(rig, { report, lines: [...factLines(residualFacts(report)), ...leftOut] }, options, context);
}

async function fromHorus(path: string, options: Options, context: CommandContext): Promise<Outcome> {
  const imported = importHorus(await readBytes(path), path);
  const rig = options.upright ? imported.rig : imported.unturned;
  const disk = rig.disk && { ...rig.disk, radius: options.radius ?? rig.disk.radius };
  return deliver({ ...rig, disk }, { report: { board: imported.board }, lines: [] }, options, context);
}

async function print(options: Options): Promise<Outcome> {
  const { out } = options;
  if (extensionOf(out) !== 'pdf') throw new InputError(`The board is a PDF, so ${out} must end in .pdf.`);
  const board = boardOf(options, USUAL_BOARD);
  await writeAtomic(out, printableBoard(board));
  return { report: { board, files: [out] }, lines: [`Wrote ${out}. Print it at 100 % and check its ruler.`] };
}

export const calibrate: CliCommand<Options> = {
  name: 'calibrate',
  summary: 'measure the camera, the disk and the lasers from photos of a chessboard',
  declare(command) {
    command
      .argument('[folder]', 'a calibration scan, or a plain folder of board photos')
      .requiredOption('--out <file>', 'the rig.json to write, or the PDF with --print')
      .option('--board <corners>', 'inner corners, such as 11x6', gridSize)
      .option('--square <mm>', 'the side of a square', positiveNumber)
      .option('--height <mm>', 'of the lowest inner corners above the disk', positiveNumber)
      .option('--radius <mm>', "the disk's radius (default: 100)", positiveNumber)
      .option('--camera <rig.json>', 'keep the lens of an earlier calibration')
      .option('--horus <settings.json>', 'import a calibration from Horus')
      .option('--upright', 'with --horus: for pictures turned as Horus shows them')
      .option('--print', 'write a board to print')
      .option('--force', 'write a poor calibration, or replace a better one');
  },
  run([folder], options, context) {
    if ([folder, options.horus, options.print].filter((given) => given !== undefined).length !== 1)
      throw new InputError('Give one of: a folder of board photos, --horus or --print.');
    if (options.print) return print(options);
    return options.horus === undefined
      ? fromFolder(folder, options, context)
      : fromHorus(options.horus, options, context);
  },
};
