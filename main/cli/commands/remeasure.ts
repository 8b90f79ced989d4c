import { join } from 'node:path';
import { networkPlanSchema } from '../../../app/contract/remeasure.ts';
import { USUAL_PLAN } from '../../../app/fitting/coons/network.ts';
import { stemOf } from '../../../app/formats/file-name.ts';
import { exportModel } from '../../cad/export-model.ts';
import { writeAtomic } from '../../files/write-atomic.ts';
import { captureRelief } from '../../remeasure/capture-relief.ts';
import { type CliCommand, finiteNumber, positiveNumber, qualityLines } from '../command.ts';
import { checked, type DeviceOptions, declareDeviceOptions, settingsFrom, withScanner } from '../device-options.ts';
import { refuseToOverwrite } from './scan.ts';

interface Options extends DeviceOptions {
  out: string;
  x: number;
  y: number;
  spacing: number;
  pitch: number;
  tolerance: number;
  levels: number;
  depth?: number;
}

export const remeasure: CliCommand<Options> = {
  name: 'remeasure',
  summary: 'measure a relief on an XY stage with only the lines that its Coons patches need',
  declare(command) {
    command
      .requiredOption('--out <folder>', 'gets cloud.ply, model.step and model.tsm')
      .option('--x <mm>', 'the length to measure in X, from where the stage is', positiveNumber, USUAL_PLAN.width)
      .option('--y <mm>', 'and in Y', positiveNumber, USUAL_PLAN.depth)
      .option('--spacing <mm>', "between the first pass's lines", positiveNumber, USUAL_PLAN.spacing)
      .option('--pitch <mm>', 'between readings on a line', positiveNumber, USUAL_PLAN.pitch)
      .option('--tolerance <mm>', 'the RMS error over which a patch is split', positiveNumber, USUAL_PLAN.toleranceMm)
      .option('--levels <count>', 'how many times a patch may be split', finiteNumber, USUAL_PLAN.levels)
      .option('--depth <mm>', 'how far the stage may lower the sensor (default: 10)', finiteNumber);
    declareDeviceOptions(command);
  },
  async run(_positionals, options, context) {
    const { out, x, y, spacing, pitch, tolerance, levels } = options;
    const plan = checked(networkPlanSchema, { width: x, depth: y, spacing, pitch, toleranceMm: tolerance, levels });
    const settings = settingsFrom(options, { layout: 'stage', sensor: { depth: options.depth } });
    await refuseToOverwrite(out);
    const { model, report } = await withScanner(settings, context, (scanner) =>
      captureRelief(scanner, plan, { ...context, settings, makeFolder: async () => out }),
    );
    for (const file of ['model.tsm', 'model.step'])
      await writeAtomic(join(out, file), await exportModel({ name: stemOf(out), model }, file));
    return {
      report: { folder: out, ...report.figures, quality: report.quality },
      lines: [...report.notes, ...qualityLines(report.quality), `Wrote ${out}.`],
    };
  },
};
