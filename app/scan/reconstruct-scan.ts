import { InputError } from '../errors.ts';
import { reconstructLaser } from '../laser/reconstruct-laser.ts';
import { reconstructPhotos } from '../stereo/reconstruct-photos.ts';
import type { ReconstructContext, Reconstruction, ReconstructOptions } from './reconstruction.ts';
import type { ScanSource } from './scan.ts';

export function reconstructScan(
  source: ScanSource,
  options: ReconstructOptions,
  context: ReconstructContext,
): Promise<Reconstruction> {
  const lit = source.scan.frames.some((frame) => frame.laser !== undefined);
  if (!lit && !source.rig?.disk && !options.knownLength) {
    throw new InputError(
      `${source.folder} has no calibrated rig.json, so its scale is unknown. Give the object's height or width, or add the calibration.`,
    );
  }
  return (lit ? reconstructLaser : reconstructPhotos)(source, options, context);
}
