import { randomBytes } from 'node:crypto';
import { mkdir, open, rename, rm } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { explainFileError } from '../../native-bridge/file-errors.ts';

export type Contents = Uint8Array | string;

export const PARTIAL_SUFFIX = '.partial';

/**
 * Writes each file beside its place and flushes it, then renames them all. A crash or a full disk leaves every
 * file either as it was or complete.
 */
export async function writeAllAtomic(files: [path: string, contents: Contents][]): Promise<void> {
  const partials = files.map(([path]) => join(dirname(path), `.${randomBytes(6).toString('hex')}${PARTIAL_SUFFIX}`));
  let current = '';
  try {
    for (const [i, [path, contents]] of files.entries()) {
      current = path;
      await mkdir(dirname(path), { recursive: true });
      const file = await open(partials[i], 'wx');
      try {
        await file.writeFile(contents);
        await file.sync();
      } finally {
        await file.close();
      }
    }
    for (const [i, [path]] of files.entries()) {
      current = path;
      await rename(partials[i], path);
    }
  } catch (error) {
    await Promise.allSettled(partials.map((partial) => rm(partial, { force: true })));
    throw explainFileError(error, 'write', current);
  }
}

export const writeAtomic = (path: string, contents: Contents): Promise<void> => writeAllAtomic([[path, contents]]);

export const toJson = (value: unknown): string => `${JSON.stringify(value, null, 2)}\n`;

export const writeJson = (path: string, value: unknown): Promise<void> => writeAtomic(path, toJson(value));
