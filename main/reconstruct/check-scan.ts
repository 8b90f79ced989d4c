import { join } from 'node:path';
import { InputError } from '../../app/errors.ts';
import type { ScanSource } from '../../app/scan/scan.ts';
import { readImageBytes } from '../../native-bridge/images/read-image.ts';

const FILES_AT_ONCE = 8;

/** Refuses a scan that cannot be reconstructed, before the long work starts. */
export async function checkScan({ folder, scan, rig }: ScanSource): Promise<void> {
  const scanFile = join(folder, 'scan.json');
  if (scan.board)
    throw new InputError(`${scanFile} describes a calibration, not an object. Use it with turnstone calibrate.`);
  if (scan.frames.length === 0) throw new InputError(`${scanFile} lists no frames. Scan the object again.`);
  if (rig && !rig.disk && scan.frames.some((frame) => frame.laser !== undefined)) {
    throw new InputError(
      `The rig.json for ${folder} has no disk: only its camera is calibrated. Calibrate the disk and the lasers too.`,
    );
  }
  for (const [index, frame] of scan.frames.entries()) {
    if (frame.angle === undefined)
      throw new InputError(`${scanFile}: frames[${index}] (${frame.file}) has no angle. Give it one, or remove it.`);
    if (frame.laser === undefined || rig?.lasers[frame.laser]) continue;
    if (!rig)
      throw new InputError(
        `${join(folder, 'rig.json')} is missing, and laser frames cannot be measured without it. Calibrate the rig.`,
      );
    throw new InputError(
      `${scanFile}: ${frame.file} was lit by laser ${frame.laser}, which rig.json does not have. Calibrate the lasers.`,
    );
  }
  const files = [...scan.frames.map((frame) => frame.file), ...(scan.background ? [scan.background] : [])];
  for (let start = 0; start < files.length; start += FILES_AT_ONCE) {
    const checks = files
      .slice(start, start + FILES_AT_ONCE)
      .map(async (file) => void (await readImageBytes(folder, file, rig?.camera)));
    for (const check of await Promise.allSettled(checks)) if (check.status === 'rejected') throw check.reason;
  }
}
