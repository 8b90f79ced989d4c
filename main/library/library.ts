import { existsSync, lstatSync } from 'node:fs';
import { mkdir, readdir, rename, rm } from 'node:fs/promises';
import { homedir } from 'node:os';
import { join, resolve } from 'node:path';
import { lock } from 'proper-lockfile';
import { scanId } from '../../app/contract/define.ts';
import { InputError } from '../../app/errors.ts';
import { safeFileName } from '../../app/formats/file-name.ts';
import { codeOf, explainFileError } from '../../native-bridge/file-errors.ts';

const STALE_LOCK_MS = 5000;

export const defaultLibraryFolder = (): string => process.env.TURNSTONE_LIBRARY ?? join(homedir(), 'Turnstone');

/** A folder of scan folders, with the station's own files in `.station`. One station at a time holds it. */
export class Library {
  private constructor(
    readonly folder: string,
    readonly close: () => Promise<void>,
  ) {}

  static async open(path: string): Promise<Library> {
    const folder = resolve(path);
    const own = join(folder, '.station');
    try {
      await mkdir(own, { recursive: true });
      // The retries outlast the lock that a killed station leaves behind.
      const retries = { retries: 2 * (STALE_LOCK_MS / 1000) + 3, factor: 1, minTimeout: 500 };
      const onCompromised = (error: Error): void => console.error(`The library's lock was lost: ${error.message}`);
      const release = await lock(own, {
        lockfilePath: join(own, 'lock'),
        stale: STALE_LOCK_MS,
        retries,
        onCompromised,
      });
      const library = new Library(folder, () => release().catch(onCompromised));
      await rm(library.stationFile('incoming'), { recursive: true, force: true });
      return library;
    } catch (error) {
      if (codeOf(error) !== 'ELOCKED') throw explainFileError(error, 'write', folder);
      throw new InputError(`Another Turnstone is using the library ${folder}. Close it, or choose another library.`);
    }
  }

  /** A file of the station's own, such as the rig's calibration or the remembered devices. */
  stationFile(...parts: string[]): string {
    return join(this.folder, '.station', ...parts);
  }

  folderOf(id: string): string {
    const folder = join(this.folder, scanId.parse(id));
    if (!lstatSync(folder, { throwIfNoEntry: false })?.isDirectory())
      throw new InputError(`The library has no scan called “${id}”.`);
    return folder;
  }

  async ids(): Promise<string[]> {
    const entries = await readdir(this.folder, { withFileTypes: true });
    return entries
      .filter((entry) => entry.isDirectory() && scanId.safeParse(entry.name).success)
      .map((entry) => entry.name);
  }

  /** An empty scan folder. A name that is taken gets the next number. */
  async create(name: string): Promise<{ id: string; folder: string }> {
    for (;;) {
      const id = this.freeId(name);
      const folder = join(this.folder, id);
      try {
        await mkdir(folder);
        return { id, folder };
      } catch (error) {
        if (codeOf(error) !== 'EEXIST') throw explainFileError(error, 'write', folder);
      }
    }
  }

  /** Moves a finished folder, of the same drive, into the library in one step. */
  async adopt(folder: string, name: string): Promise<string> {
    const id = this.freeId(name);
    await rename(folder, join(this.folder, id));
    return id;
  }

  async remove(id: string): Promise<void> {
    const trash = join(this.folder, '.trash');
    await mkdir(trash, { recursive: true });
    await rename(this.folderOf(id), join(trash, `${id} ${Date.now()}`));
  }

  private freeId(name: string): string {
    let id = safeFileName(name);
    while (existsSync(join(this.folder, id))) {
      const [, stem, digits] = /^(.*?)(\d{1,9})$/s.exec(id) ?? [id, `${id} `, '1'];
      id = stem + String(Number(digits) + 1).padStart(digits.length, '0');
    }
    return id;
  }
}
