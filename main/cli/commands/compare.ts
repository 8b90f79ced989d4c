import { InvalidArgumentError, Option } from 'commander';
import { InputError } from '../../../app/errors.ts';
import { extensionOf, stemOf } from '../../../app/formats/file-name.ts';
import { decimal, TextWriter } from '../../../app/formats/write/text.ts';
import { writeCloudPly } from '../../../app/formats/write-cloud.ts';
import { countOf, transformCloud } from '../../../app/geometry/cloud.ts';
import { toMatrix4 } from '../../../app/geometry/rigid.ts';
import { UNITS, type Unit } from '../../../app/geometry/units.ts';
import { compareCloud, comparisonNotes, withoutStrays } from '../../../app/metrology/compare.ts';
import { deviationRange, histogramOf, judgeBand, REQUIRED_SHARE } from '../../../app/metrology/deviation.ts';
import { deviationColours } from '../../../app/metrology/deviation-colours.ts';
import { bandVerdict, type DisplayUnit, deviationRows } from '../../../app/metrology/readout.ts';
import { type ComparisonSubject, comparisonReport } from '../../../app/report/report.ts';
import { readBytes } from '../../../native-bridge/read-file.ts';
import { readReference } from '../../cad/read-reference.ts';
import { readCloudFile } from '../../files/read-cloud.ts';
import { writeAllAtomic } from '../../files/write-atomic.ts';
import { type CliCommand, positiveNumber, repeatable, unitOption } from '../command.ts';
import { showOption, tableLines } from '../export-options.ts';

interface CompareOptions {
  unit?: Unit;
  modelUnit?: Unit;
  bestFit?: boolean;
  tolerance?: number;
  require: number;
  strict?: boolean;
  keepStrays?: boolean;
  show: DisplayUnit;
  out?: string[];
}

type Writer = (subject: ComparisonSubject, rangeMm: number, unit: DisplayUnit) => Uint8Array;

function deviationTable({ cloud, distances }: ComparisonSubject): Uint8Array {
  const text = new TextWriter();
  text.line('x,y,z,deviation');
  for (const [i, distance] of distances.entries())
    text.line([...cloud.positions.subarray(3 * i, 3 * i + 3), distance].map(decimal).join(','));
  return text.bytes();
}

const WRITERS = new Map<string, Writer>([
  ['html', (subject, _range, unit) => comparisonReport(subject, unit)],
  ['ply', ({ cloud, distances }, range) => writeCloudPly({ ...cloud, colours: deviationColours(distances, range) })],
  ['csv', deviationTable],
]);

function writerFor(file: string): Writer {
  const writer = WRITERS.get(extensionOf(file));
  if (!writer) throw new InputError(`Cannot write a comparison as ${file}. End the name in .html, .ply or .csv.`);
  return writer;
}

function percentage(text: string): number {
  const value = positiveNumber(text);
  if (value > 100) throw new InvalidArgumentError('It must be at most 100.');
  return value;
}

export const compare: CliCommand<CompareOptions> = {
  name: 'compare',
  summary: 'measure the signed deviation of a cloud from a model',
  declare(command) {
    command
      .argument('<cloud>', 'a cloud or mesh file')
      .argument('<model>', 'a STEP file, a Turnstone model, or an STL, OBJ or PLY mesh')
      .addOption(unitOption())
      .addOption(
        new Option('--model-unit <unit>', 'the unit of a mesh given as the model (default: mm)').choices(UNITS),
      )
      .option('--best-fit', 'first move the cloud onto the model, from any pose')
      .option('--tolerance <mm>', 'pass or fail on a band this far to either side of the surface', positiveNumber)
      .option(
        '--require <percent>',
        'the share of the points that must lie in the band',
        percentage,
        100 * REQUIRED_SHARE,
      )
      .option('--keep-strays', 'also count lone points that belong to no surface')
      .option('--strict', 'exit with 1 on a fail')
      .addOption(showOption())
      .option('--out <file>', 'a report (.html), a coloured cloud (.ply) or a table (.csv); may repeat', repeatable);
  },
  async run([cloudPath, modelPath], options, context) {
    const { tolerance, show, out = [] } = options;
    out.forEach(writerFor);
    if (options.strict && !tolerance) throw new InputError('--strict needs a band to judge by. Add --tolerance.');
    context.progress('Reading', 0);
    const { cloud: given } = await readCloudFile(cloudPath, options.unit, context.say);
    const cloud = options.keepStrays ? given : withoutStrays(given);
    const strays = countOf(given) - countOf(cloud);
    const reference = await readReference(await readBytes(modelPath), modelPath, options.modelUnit);
    const comparison = await compareCloud(cloud, reference, { bestFit: options.bestFit }, context);
    const { distances, deviation, referenceFromCloud } = comparison;
    const band = tolerance ? judgeBand(distances, tolerance, options.require / 100) : undefined;
    const range = deviationRange(deviation, tolerance);
    const notes = comparisonNotes(cloud, reference, comparison);
    if (strays > 0) notes.push(`Left out ${strays} stray ${strays === 1 ? 'point' : 'points'}, far from all others.`);
    const title = `${stemOf(cloudPath)} against ${stemOf(modelPath)}`;
    const subject = { title, reference, cloud: transformCloud(referenceFromCloud, cloud), distances, band, notes };
    await writeAllAtomic(out.map((file) => [file, writerFor(file)(subject, range, show)]));
    const transform = toMatrix4(referenceFromCloud);
    return {
      report: { deviation, strays, band, histogram: histogramOf(distances, range), transform, notes, files: out },
      lines: [
        ...tableLines(deviationRows(deviation, show)),
        ...notes,
        ...(band ? [bandVerdict(band, show)] : []),
        ...(out.length > 0 ? [`Wrote ${out.join(', ')}.`] : []),
      ],
      exitCode: options.strict && !band?.pass ? 1 : 0,
    };
  },
};
