import { limitedByCalibration } from '../calibration/stored-verdict.ts';
import { InputError } from '../errors.ts';
import { reconstructLaser } from '../laser/reconstruct-laser.ts';
import { partOf } from '../parallel/job.ts';
import { reconstructPhotos } from '../stereo/reconstruct-photos.ts';
import { fuseSources } from './fuse-sources.ts';
import type { ReconstructContext, Reconstruction, ReconstructOptions } from './reconstruction.ts';
import type { Frame, ScanSource } from './scan.ts';

const LEAST_PHOTOS = 12;
/** With fewer stops than this, a fruit has 5 mm between stripes. With more, photos are the less accurate filler. */
const DENSE_STOPS = 48;

const withFrames = (source: ScanSource, frames: Frame[]): ScanSource => ({
  ...source,
  scan: { ...source.scan, frames },
});

/** With angles that turn anticlockwise, as the methods expect. */
function anticlockwise(source: ScanSource): ScanSource {
  if (!source.rig?.disk?.reversed) return source;
  return withFrames(
    source,
    source.scan.frames.map((frame) => ({ ...frame, angle: -(frame.angle ?? 0) })),
  );
}

/** Whether the unlit frames are worth matching: they were taken for their own sake, or the stripes leave gaps. */
function photosAddToLaser(lit: Frame[], unlit: Frame[]): boolean {
  const litAngles = new Set(lit.map(({ angle }) => angle));
  const apart = unlit.filter(({ angle }) => !litAngles.has(angle));
  return apart.length >= LEAST_PHOTOS || (unlit.length >= LEAST_PHOTOS && litAngles.size < DENSE_STOPS);
}

async function fromFrames(
  source: ScanSource,
  options: ReconstructOptions,
  context: ReconstructContext,
): Promise<Reconstruction> {
  const lit = source.scan.frames.filter((frame) => frame.laser !== undefined);
  const unlit = source.scan.frames.filter((frame) => frame.laser === undefined);
  if (lit.length === 0) {
    if (source.rig?.disk || options.knownLength) return reconstructPhotos(source, options, context);
    throw new InputError(
      `${source.folder} has no calibrated rig.json, so its scale is unknown. Give the object's height or width, or add the calibration.`,
    );
  }
  if (!(options.photos ?? photosAddToLaser(lit, unlit))) return reconstructLaser(source, options, context);
  const laser = await reconstructLaser(source, options, partOf(context, 0, 0.3));
  try {
    return fuseSources(laser, await reconstructPhotos(withFrames(source, unlit), options, partOf(context, 0.3, 1)));
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { ...laser, notes: [...laser.notes, `The photos were left out. ${error.message}`] };
  }
}

/** The cloud of a scan's object: from its photos, its laser frames, or both. */
export async function reconstructScan(
  source: ScanSource,
  options: ReconstructOptions,
  context: ReconstructContext,
): Promise<Reconstruction> {
  return limitedByCalibration(await fromFrames(anticlockwise(source), options, context), source.rig);
}
