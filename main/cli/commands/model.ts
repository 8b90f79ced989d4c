import { basename, join, resolve } from 'node:path';
import { messageOf } from '../../../app/errors.ts';
import { type FitReport, type FitRequest, fitCloud } from '../../../app/fitting/fit-cloud.ts';
import { safeFileName } from '../../../app/formats/file-name.ts';
import { measurementsCsv, type Specimen } from '../../../app/formats/measurements-csv.ts';
import { writeCloudPly } from '../../../app/formats/write-cloud.ts';
import { partOf } from '../../../app/parallel/job.ts';
import { DISK_TOP } from '../../../app/scan/reconstruction.ts';
import { summaryOf } from '../../../app/scan/summary.ts';
import { checkExportName, exportModel, solidKernel } from '../../cad/export-model.ts';
import { type Contents, toJson, writeAllAtomic, writeAtomic } from '../../files/write-atomic.ts';
import { type CliCommand, type CommandContext, exitCodeOf, qualityLines, repeatable } from '../command.ts';
import { exportOptionsOf } from '../export-options.ts';
import { declareFitOptions, type FitOptions, fitLines, fitRequestOf, withMass } from '../fit-options.ts';
import { declareScanOptions, reconstructFolder, reconstructionReport, type ScanOptions } from '../scan-options.ts';

type Options = ScanOptions & FitOptions & { out: string; also?: string[] };

const modelFiles = ({ also = [] }: Options): Set<string> =>
  new Set([
    'model.step',
    'model.stl',
    'report.html',
    ...also.map((extension) => `model.${extension.replace(/^\./, '')}`).map(safeFileName),
  ]);

/** Each scan's folder name, numbered where two would share an output folder. */
function outputNames(paths: string[]): string[] {
  const taken = new Set<string>();
  return paths.map((path) => {
    const stem = basename(resolve(path.replace(/(^|[\\/])scan\.json$/, '$1.')));
    let name = stem;
    for (let number = 2; taken.has(name.toLowerCase()); number++) name = `${stem} ${number}`;
    taken.add(name.toLowerCase());
    return name;
  });
}

async function modelScan(
  path: string,
  name: string,
  request: FitRequest,
  options: Options,
  context: CommandContext,
): Promise<{ report: FitReport; lines: string[] }> {
  const built = await reconstructFolder(path, options, partOf(context, 0, 0.6));
  const informed = { ...request, noiseMm: built.uncertaintyMm };
  const fitted = await fitCloud(built.cloud, informed, { ...partOf(context, 0.6, 0.9), solids: solidKernel });
  context.progress('Writing', 0.9);
  const folder = join(options.out, name);
  const report = { name, ...withMass(fitted.report, options.density), reconstruction: reconstructionReport(built) };
  const subject = { name, cloud: built.cloud, rig: built.rig, request, ...fitted };
  const files: [string, Contents][] = [
    [join(folder, 'cloud.ply'), writeCloudPly(built.cloud)],
    [join(folder, 'report.json'), toJson(report)],
  ];
  for (const file of modelFiles(options))
    files.push([join(folder, file), await exportModel(subject, file, exportOptionsOf(options))]);
  await writeAllAtomic(files);
  return {
    report,
    lines: [
      `${name}: wrote ${folder}`,
      ...[...built.notes, ...qualityLines(built.quality), ...fitLines(fitted.report, options)].map(
        (line) => `  ${line}`,
      ),
    ],
  };
}

export const model: CliCommand<Options> = {
  name: 'model',
  summary: 'the whole job: from scans to measured solids',
  declare(command) {
    command
      .argument('<scan...>', 'scan folders')
      .requiredOption('--out <folder>', 'gets a folder per scan, and measurements.csv')
      .option('--also <extension>', 'a further format to write, such as glb or inp; may repeat', repeatable);
    declareScanOptions(command);
    declareFitOptions(command);
  },
  async run(paths, options, context) {
    for (const file of modelFiles(options)) checkExportName(file);
    const request = { ...fitRequestOf(options), floor: DISK_TOP };
    const scans: object[] = [];
    const specimens: Specimen[] = [];
    const lines: string[] = [];
    let exitCode = 0;
    for (const [index, name] of outputNames(paths).entries()) {
      const scan = paths[index];
      try {
        const done = await modelScan(
          scan,
          name,
          request,
          options,
          partOf(context, index / paths.length, (index + 1) / paths.length),
        );
        scans.push({ scan, ...done.report });
        specimens.push({ name, summary: summaryOf(done.report) });
        lines.push(...done.lines);
      } catch (error) {
        if (paths.length === 1) throw error;
        context.say(`${name} failed: ${messageOf(error)}`);
        scans.push({ scan, name, error: messageOf(error) });
        specimens.push({ name, error: messageOf(error) });
        exitCode = exitCode === 1 ? 1 : exitCodeOf(error);
      }
    }
    await writeAtomic(join(options.out, 'measurements.csv'), measurementsCsv(specimens));
    const failed = specimens.filter((specimen) => specimen.error).map((specimen) => specimen.name);
    if (failed.length > 0) context.say(`${failed.length} of ${paths.length} scans failed: ${failed.join(', ')}.`);
    return { report: { scans, failed }, lines, exitCode };
  },
};
