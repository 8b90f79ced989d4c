import { fitCloud } from '../../../app/fitting/fit-cloud.ts';
import { stemOf } from '../../../app/formats/file-name.ts';
import type { Unit } from '../../../app/geometry/units.ts';
import { checkExportName, exportModel, readModel, solidKernel } from '../../cad/export-model.ts';
import { readCloudFile } from '../../files/read-cloud.ts';
import { type Contents, writeAllAtomic } from '../../files/write-atomic.ts';
import { type CliCommand, finiteNumber, repeatable, unitOption } from '../command.ts';
import { exportOptionsOf, formatsHelp } from '../export-options.ts';
import { declareFitOptions, type FitOptions, fitLines, fitRequestOf, withMass } from '../fit-options.ts';

export const fit: CliCommand<FitOptions & { out: string[]; unit?: Unit; floor?: number; base?: string }> = {
  name: 'fit',
  summary: 'fit a NURBS model to a cloud',
  declare(command) {
    command
      .argument('<cloud>', 'a cloud or mesh file')
      .requiredOption('--out <file>', 'a file to write, in the format of its extension; may repeat', repeatable)
      .addOption(unitOption())
      .option(
        '--floor <z>',
        'the height in mm of the disk that the object stood on; its underside is closed above it',
        finiteNumber,
      )
      .option('--base <model>', 'a saved model to update from this cloud');
    declareFitOptions(command);
    command.addHelpText('after', formatsHelp);
  },
  async run([path], options, context) {
    options.out.forEach(checkExportName);
    const request = fitRequestOf(options);
    if (options.floor !== undefined) request.floor = { normal: [0, 0, 1], distance: options.floor };
    if (options.base) request.base = await readModel(options.base);
    context.progress('Reading', 0);
    const { cloud, skipped } = await readCloudFile(path, options.unit, context.say);
    const result = await fitCloud(cloud, request, { ...context, solids: solidKernel });
    context.progress('Writing', 1);
    const subject = { name: stemOf(path), cloud, request, ...result };
    const files: [string, Contents][] = [];
    for (const file of options.out) files.push([file, await exportModel(subject, file, exportOptionsOf(options))]);
    await writeAllAtomic(files);
    return {
      report: { ...withMass(result.report, options.density), skipped, files: options.out },
      lines: [...fitLines(result.report, options), `Wrote ${options.out.join(', ')}.`],
    };
  },
};
