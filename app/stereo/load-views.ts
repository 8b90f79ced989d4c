import { InputError } from '../errors.ts';
import type { KernelMemory } from '../kernels/kernel.ts';
import type { JobContext } from '../parallel/job.ts';
import type { Task } from '../parallel/task.ts';
import type { ScanSource } from '../scan/scan.ts';
import { type Survey, surveyFrames, thumbnail, thumbnailOf } from './object/survey.ts';
import { cutOut, type Size } from './raster.ts';
import { runAll } from './run-all.ts';
import type { Photo } from './select-frames.ts';
import { allocateView, prepareView, type View, type ViewFacts, type ViewImages } from './views.ts';

const SURVEYED_FRAMES = 12;
const STAGE = 'Finding the object';

interface FrameFile {
  folder: string;
  file: string;
}

export const readThumbnail: Task<FrameFile & { size?: Size }, { frame: Size; pixels: Uint8Array }> = {
  name: 'stereo.readThumbnail',
  async run({ folder, file, size }, environment) {
    const image = await environment.readImage(folder, file, size, size && thumbnailOf(size).factor);
    const { width, height } = size ?? image;
    return { frame: { width, height }, pixels: thumbnail(image, size) };
  },
};

export const readRegion: Task<FrameFile & { survey: Survey; pixels: Uint8Array }, void> = {
  name: 'stereo.readRegion',
  async run({ folder, file, survey, pixels }, environment) {
    const { frame, region, reduction } = survey;
    cutOut(await environment.readImage(folder, file, frame, reduction), region, reduction, pixels);
  },
};

export const readView: Task<FrameFile & { survey: Survey; background?: Uint8Array; images: ViewImages }, ViewFacts> = {
  name: 'stereo.readView',
  async run(input, environment) {
    await readRegion.run({ ...input, pixels: input.images.pixels }, environment);
    return prepareView(input.images, input.survey, input.background);
  },
};

function emptyDisk({ scan }: ScanSource, file: string): InputError {
  return new InputError(
    scan.background
      ? `The disk looks empty: ${file} shows nothing that is not in ${scan.background}. Put the object on the disk ` +
          'and scan again, taking the background with the disk empty.'
      : `The disk looks empty: nothing moves from ${file} to the other photos. Check that the object is on the disk ` +
          'and that the disk turns; a plain, round object also needs a background photo of the empty disk.',
  );
}

async function surveyScan(source: ScanSource, photos: Photo[], { pool }: JobContext): Promise<Survey> {
  const { folder, scan, rig } = source;
  const count = Math.min(SURVEYED_FRAMES, photos.length);
  const files = Array.from({ length: count }, (_, i) => photos[Math.floor((i * photos.length) / count)].file);
  const { width, height } = rig?.camera ?? (await pool.run(readThumbnail, { folder, file: files[0] })).frame;
  const size = { width, height };
  const read = async (file: string): Promise<Uint8Array> =>
    (await pool.run(readThumbnail, { folder, file, size })).pixels;
  const [thumbnails, background] = await Promise.all([
    Promise.all(files.map(read)),
    scan.background === undefined ? undefined : read(scan.background),
  ]);
  const survey = surveyFrames(size, thumbnails, background, rig);
  if (!survey) throw emptyDisk(source, files[0]);
  return survey;
}

/** Reads the photos and finds the object in each. Only the part of a frame that the object sweeps is kept. */
export async function loadViews(
  source: ScanSource,
  photos: Photo[],
  memory: KernelMemory,
  context: JobContext,
): Promise<{ survey: Survey; views: View[] }> {
  const { folder, scan } = source;
  context.progress(STAGE, 0);
  const survey = await surveyScan(source, photos, context);
  let background: Uint8Array | undefined;
  if (scan.background !== undefined) {
    background = memory.allocate(Uint8Array, 4 * survey.region.width * survey.region.height);
    await context.pool.run(readRegion, { folder, file: scan.background, survey, pixels: background });
  }
  const inputs = photos.map(({ file }) => ({
    folder,
    file,
    survey,
    background,
    images: allocateView(memory, survey.region),
  }));
  const facts = await runAll(context, STAGE, readView, inputs);
  const views = photos.map((photo, i) => ({ ...photo, ...inputs[i].images, ...facts[i] }));
  const blank = views.find((view) => view.area === 0);
  if (blank) throw new InputError(`${blank.file} does not show the object. Take it out of scan.json, or scan again.`);
  return { survey, views };
}
