import { join } from 'node:path';
import type { Picture } from '../../../app/contract/devices.ts';
import type { Plan } from '../../../app/devices/settings.ts';
import { InputError } from '../../../app/errors.ts';
import { rigSchema } from '../../../app/scan/rig.ts';
import type { Frame } from '../../../app/scan/scan.ts';
import { readStoredIfThere } from '../../files/read-stored.ts';
import type { Scanner } from '../scanner.ts';
import type { CaptureContext } from './capture.ts';
import { LiveCloud } from './live-cloud.ts';
import type { Files, ScanRecord } from './scan-record.ts';

type Size = Pick<Picture, 'width' | 'height'>;

export function checkSize({ width, height }: Size, wanted: Size | undefined): void {
  if (!wanted || (width === wanted.width && height === wanted.height)) return;
  throw new InputError(
    `The camera gives pictures of ${width} × ${height}, but this scan and its calibration need ${wanted.width} × ${wanted.height}. Set the camera back, or calibrate it again.`,
  );
}

/** The laser of each picture at one stop; undefined for none. */
const lightingsOf = ({ mode, lasers, offFrames }: Plan): (number | undefined)[] =>
  mode === 'photos' ? [undefined] : [...(offFrames ? [undefined] : []), ...new Set(lasers)];

export async function takeFrame(scanner: Scanner, plan: Plan, laser: number | undefined): Promise<Picture> {
  await scanner.setLasers(laser === undefined ? [] : [laser]);
  return scanner.grab({ dim: plan.mode === 'laser' });
}

/** Turn, settle, take the stop's pictures, write them; the disk moves only with the lasers off. */
export async function captureFrames(scanner: Scanner, record: ScanRecord, context: CaptureContext): Promise<void> {
  const { plan } = record.progress;
  const rig = await readStoredIfThere(join(record.folder, 'rig.json'), rigSchema);
  const live = new LiveCloud(record, rig, context);
  let size: Size | undefined = rig?.camera;
  try {
    while (!record.finished && !context.pauseWanted?.()) {
      const { done } = record.progress;
      context.progress('Taking pictures', done / plan.steps);
      const angle = await scanner.turnTo((360 * done) / plan.steps);
      const stem = String(done).padStart(Math.max(3, String(plan.steps - 1).length), '0');
      const frames: Frame[] = [];
      const files: Files = [];
      for (const laser of lightingsOf(plan)) {
        const picture = await takeFrame(scanner, plan, laser);
        checkSize(picture, size);
        size = picture;
        const file = `${stem}${laser === undefined ? '' : `-laser${laser}`}.${picture.extension}`;
        frames.push({ file, angle, laser });
        files.push([file, picture.bytes]);
      }
      // Written before anything else can fail, so that a completed stop is never lost.
      await record.add(frames, files);
      await scanner.setLasers([]);
      live.extend(frames);
    }
    if (record.finished) await scanner.turnTo(360);
  } finally {
    live.end();
  }
}
