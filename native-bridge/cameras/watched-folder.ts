import { readdir } from 'node:fs/promises';
import { setTimeout as wait } from 'node:timers/promises';
import type { Picture } from '../../app/contract/devices.ts';
import { InputError, throwIfCancelled } from '../../app/errors.ts';
import { explainFileError } from '../file-errors.ts';
import { pathInside, readBytes } from '../read-file.ts';
import { DeviceFault } from '../serial/fault.ts';
import { type FrameSource, wholePicture } from './camera.ts';

/** Polled, as change events do not come from network drives and memory cards. */
const POLL_MS = 50;
/** Less than the time after which a Horus board darkens its lasers. */
const PATIENCE_MS = 120_000;

async function pictureNames(folder: string): Promise<string[]> {
  const names = await readdir(folder).catch((error: unknown) => {
    throw explainFileError(error, 'read', folder);
  });
  return names.filter((name) => /^[^.].*\.(jpe?g|png)$/i.test(name));
}

async function readIfWhole(folder: string, name: string): Promise<Picture | undefined> {
  try {
    return wholePicture(await readBytes(await pathInside(folder, name)));
  } catch {
    // Tethering programs rename and lock files as they write them.
    return undefined;
  }
}

/**
 * A tethered camera, whose software saves each picture in `folder`. Only a file that appears after the request counts;
 * from a camera on a timer not even the first, which may have been exposed while the disk turned.
 */
export async function watchFolder(folder: string, onTimer: boolean): Promise<FrameSource> {
  if (folder === '') throw new InputError("No folder is chosen. Choose the one that the camera's software saves to.");
  await pictureNames(folder);
  return {
    name: `Pictures in ${folder}`,
    slow: true,
    async grab({ signal }) {
      const old = new Set(await pictureNames(folder));
      const known = old.size;
      let skip = onTimer;
      for (const began = Date.now(); Date.now() - began < PATIENCE_MS; await wait(POLL_MS)) {
        throwIfCancelled(signal);
        for (const name of (await pictureNames(folder)).filter((name) => !old.has(name))) {
          if (skip) old.add(name);
          const picture = skip ? undefined : await readIfWhole(folder, name);
          if (picture) return picture;
        }
        skip &&= old.size === known;
      }
      throw new DeviceFault('camera', `No new picture came to ${folder} in two minutes.`);
    },
  };
}
