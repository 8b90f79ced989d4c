import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '../../app/errors.ts';
import { diagonalOf, inMillimetres, readPoints, skippedNote, suggestsMetres } from '../../app/formats/read-points.ts';
import type { Unit } from '../../app/geometry/units.ts';
import type { AnyJob, Job } from '../../app/parallel/job.ts';
import { readBytes } from '../../native-bridge/read-file.ts';
import { writeJson } from '../files/write-atomic.ts';
import { checkScan } from '../reconstruct/check-scan.ts';
import { openScan } from '../reconstruct/open-scan.ts';
import { storeCloud } from './scan-files.ts';

/** Checks an uploaded scan folder before it may enter the library. */
export const importFolderJob: Job<{ folder: string; name: string }, void> = {
  name: 'library.importFolder',
  async run({ folder, name }, context) {
    context.progress('Checking the scan', 0.9);
    const holds = (file: string): boolean => existsSync(join(folder, file));
    if (holds('cloud.ply') && !holds('scan.json')) return;
    try {
      const source = await openScan(folder);
      await checkScan(source);
      // Fixes the list of photos, so that a thumbnail made later is not taken for one.
      if (!holds('scan.json')) await writeJson(join(folder, 'scan.json'), source.scan);
    } catch (error) {
      // The user knows the folder by its own name, not by where it was put.
      throw error instanceof InputError ? new InputError(error.message.replaceAll(folder, name)) : error;
    }
  },
};

/** Makes a scan folder of an uploaded cloud file. */
export const importCloudJob: Job<
  { folder: string; file: string; unit?: Unit },
  { folder: string; notes: string[] } | { askUnitForSize: number }
> = {
  name: 'library.importCloud',
  async run({ folder, file, unit }, context) {
    context.progress('Reading', 0.8);
    const read = readPoints(await readBytes(join(folder, file)), file);
    if (!unit && !read.unit && suggestsMetres(read.cloud)) return { askUnitForSize: diagonalOf(read.cloud) };
    const made = join(folder, '.scan');
    await storeCloud(made, inMillimetres(read.cloud, unit ?? read.unit ?? 'mm'), { onDisk: false });
    return { folder: made, notes: skippedNote(read, file) };
  },
};

export const libraryJobs: AnyJob[] = [importFolderJob, importCloudJob];
