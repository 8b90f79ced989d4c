import { readdir } from 'node:fs/promises';
import { basename, dirname, join } from 'node:path';
import { InputError } from '../../app/errors.ts';
import { extensionOf, naturalOrder, stemOf } from '../../app/formats/file-name.ts';
import { LIMITS } from '../../app/limits.ts';
import { rigSchema } from '../../app/scan/rig.ts';
import { type Scan, type ScanSource, scanSchema } from '../../app/scan/scan.ts';
import { explainFileError } from '../../native-bridge/file-errors.ts';
import { IMAGE_EXTENSIONS } from '../../native-bridge/images/read-image.ts';
import { readStored, readStoredIfThere } from '../files/read-stored.ts';

const BACKGROUND = /^(empty|background)$/i;

/** A plain folder of photos is one even turn, in natural order. */
async function scanOfPhotos(folder: string): Promise<Scan> {
  const names = await readdir(folder).catch((error: unknown) => {
    throw explainFileError(error, 'read', folder);
  });
  const images = names
    .filter((name) => !name.startsWith('.') && IMAGE_EXTENSIONS.includes(extensionOf(name)))
    .sort(naturalOrder);
  const background = images.find((name) => BACKGROUND.test(stemOf(name)));
  const files = images.filter((name) => name !== background);
  if (files.length === 0)
    throw new InputError(`${folder} has no scan.json and no JPEG or PNG photos. Choose a scan's folder.`);
  if (files.length > LIMITS.frames)
    throw new InputError(`${folder} has ${files.length} photos, over the limit of ${LIMITS.frames}. Split it.`);
  const frames = files.map((file, index) => ({ file, angle: (360 * index) / files.length }));
  return { format: 'turnstone-scan', version: 1, plain: true, background, frames };
}

/** Reads a scan's folder, or a plain folder of photos (its `scan.plain` is true). Opens no image. */
export async function openScan(path: string, rigPath?: string): Promise<ScanSource> {
  const folder = basename(path) === 'scan.json' ? dirname(path) : path;
  const scan = (await readStoredIfThere(join(folder, 'scan.json'), scanSchema)) ?? (await scanOfPhotos(folder));
  const rig = await (rigPath ? readStored(rigPath, rigSchema) : readStoredIfThere(join(folder, 'rig.json'), rigSchema));
  return { folder, scan, rig };
}
