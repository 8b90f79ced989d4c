import { readFile, realpath, stat } from 'node:fs/promises';
import { isAbsolute, join, relative, sep } from 'node:path';
import { InputError } from '../app/errors.ts';
import { LIMITS } from '../app/limits.ts';
import { explainFileError } from './file-errors.ts';

/** The whole file, or an InputError that names it and the cause. */
export async function readBytes(path: string): Promise<Uint8Array> {
  try {
    const facts = await stat(path);
    if (!facts.isFile() && !facts.isDirectory())
      throw new InputError(`Cannot read ${path}: it is not an ordinary file.`);
    if (facts.size > LIMITS.fileBytes)
      throw new InputError(`${path} is larger than the limit of ${LIMITS.fileBytes / 1e9} GB. Thin or split it.`);
    const buffer = await readFile(path);
    return new Uint8Array(buffer.buffer, buffer.byteOffset, buffer.length);
  } catch (error) {
    throw explainFileError(error, 'read', path);
  }
}

export function isInside(folder: string, path: string): boolean {
  const way = relative(folder, path);
  return way !== '..' && !way.startsWith(`..${sep}`) && !isAbsolute(way);
}

/** The real path of a folder's file. A link that leads out of the folder is refused. */
export async function pathInside(folder: string, file: string): Promise<string> {
  const path = join(folder, file.replaceAll('\\', '/'));
  const [realFolder, real] = await Promise.all([realpath(folder), realpath(path)]).catch((error: unknown) => {
    throw explainFileError(error, 'read', path);
  });
  if (!isInside(realFolder, real))
    throw new InputError(`${path} leads outside its folder. Copy the file into the folder.`);
  return real;
}
