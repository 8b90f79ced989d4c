import { cloudWriterFor } from '../../../app/formats/write-cloud.ts';
import { countOf } from '../../../app/geometry/cloud.ts';
import { writeAllAtomic } from '../../files/write-atomic.ts';
import { type CliCommand, qualityLines, repeatable } from '../command.ts';
import { declareScanOptions, reconstructFolder, reconstructionReport, type ScanOptions } from '../scan-options.ts';

export const reconstruct: CliCommand<ScanOptions & { out: string[] }> = {
  name: 'reconstruct',
  summary: 'turn photos or laser frames into a cloud of the object',
  declare(command) {
    command
      .argument('<scan>', "the scan's folder")
      .requiredOption('--out <file>', 'the cloud to write (.ply, .xyz, .csv); may repeat', repeatable);
    declareScanOptions(command);
  },
  async run([path], options, context) {
    const writers = options.out.map(cloudWriterFor);
    const result = await reconstructFolder(path, options, context);
    context.progress('Writing', 1);
    await writeAllAtomic(options.out.map((file, i) => [file, writers[i](result.cloud)]));
    return {
      report: { ...reconstructionReport(result), files: options.out },
      lines: [
        `Wrote ${countOf(result.cloud)} points to ${options.out.join(', ')}.`,
        ...result.notes,
        ...qualityLines(result.quality),
      ],
    };
  },
};
