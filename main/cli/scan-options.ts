import { type Command, Option } from 'commander';
import { countOf } from '../../app/geometry/cloud.ts';
import { reconstructScan } from '../../app/scan/reconstruct-scan.ts';
import type { ReconstructContext, Reconstruction } from '../../app/scan/reconstruction.ts';
import type { Rig } from '../../app/scan/rig.ts';
import { checkScan } from '../reconstruct/check-scan.ts';
import { openScan } from '../reconstruct/open-scan.ts';
import { positiveNumber } from './command.ts';

export interface ScanOptions {
  rig?: string;
  height?: number;
  width?: number;
  photos?: boolean;
}

export function declareScanOptions(command: Command): void {
  command
    .option('--rig <file>', "a calibration to use in place of the scan's rig.json")
    .option('--photos', 'in a laser scan, match the unlit frames as photos too (default: when the stripes leave gaps)')
    .option('--no-photos', 'use the laser frames alone')
    .option('--height <mm>', "without a calibration: the object's height, which sets the scale", positiveNumber)
    .addOption(
      new Option('--width <mm>', "or the object's greatest width").argParser(positiveNumber).conflicts('height'),
    );
}

export async function reconstructFolder(
  path: string,
  options: ScanOptions,
  context: ReconstructContext,
): Promise<Reconstruction & { rig?: Rig }> {
  context.progress('Checking the scan', 0);
  const source = await openScan(path, options.rig);
  await checkScan(source);
  const mm = options.height ?? options.width;
  const knownLength =
    mm === undefined ? undefined : { of: options.height ? ('height' as const) : ('width' as const), mm };
  return { ...(await reconstructScan(source, { knownLength, photos: options.photos }, context)), rig: source.rig };
}

export function reconstructionReport({ cloud, quality, notes, figures }: Reconstruction): object {
  return { points: countOf(cloud), quality, notes, figures };
}
