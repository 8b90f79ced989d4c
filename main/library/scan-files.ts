import { createHash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { stat } from 'node:fs/promises';
import { join } from 'node:path';
import { z } from 'zod';
import type { ScanEntry, StoredCloud } from '../../app/contract/library.ts';
import { InputError, messageOf } from '../../app/errors.ts';
import { readPoints } from '../../app/formats/read-points.ts';
import { writeCloudPly } from '../../app/formats/write-cloud.ts';
import type { PointCloud } from '../../app/geometry/cloud.ts';
import { type Summary, summarySchema } from '../../app/scan/summary.ts';
import { pathInside, readBytes } from '../../native-bridge/read-file.ts';
import { readStoredIfThere } from '../files/read-stored.ts';
import { toJson, writeAllAtomic, writeJson } from '../files/write-atomic.ts';
import { openScan } from '../reconstruct/open-scan.ts';

const CLOUD = 'cloud.ply';
const CLOUD_NOTES = 'cloud.json';
const SUMMARY = 'summary.json';
export const THUMBNAIL = 'thumbnail.png';

const reportSchema = z.looseObject({
  quality: z.object({ grade: z.enum(['good', 'fair', 'poor']), summary: z.string(), advice: z.array(z.string()) }),
  uncertaintyMm: z.number().nonnegative().optional(),
  notes: z.array(z.string()),
  figures: z.record(z.string(), z.union([z.number(), z.boolean(), z.array(z.number())]).catch(NaN)),
});

const cloudNotesSchema = z.looseObject({
  format: z.literal('turnstone-cloud'),
  version: z.literal(1),
  revision: z.string(),
  onDisk: z.boolean(),
  report: reportSchema.optional(),
});
const summaryFileSchema = summarySchema.extend({ format: z.literal('turnstone-summary'), version: z.literal(1) });

const revisionOf = (bytes: Uint8Array): string => createHash('sha256').update(bytes).digest('hex').slice(0, 16);
const readInside = async (folder: string, file: string): Promise<Uint8Array> =>
  readBytes(await pathInside(folder, file));
const holds = (folder: string, file: string): boolean => existsSync(join(folder, file));

/** Throws, so that nothing is overwritten, when the scan's cloud was stored by a newer Turnstone. */
export const readCloudNotes = (folder: string): Promise<z.output<typeof cloudNotesSchema> | undefined> =>
  readStoredIfThere(join(folder, CLOUD_NOTES), cloudNotesSchema);

export async function storeCloud(
  folder: string,
  cloud: PointCloud,
  notes: Pick<StoredCloud, 'onDisk' | 'report'>,
): Promise<StoredCloud> {
  const bytes = writeCloudPly(cloud);
  const stored = { revision: revisionOf(bytes), ...notes };
  await writeAllAtomic([
    [join(folder, CLOUD), bytes],
    [join(folder, CLOUD_NOTES), toJson({ format: 'turnstone-cloud', version: 1, ...stored })],
  ]);
  return { cloud, ...stored };
}

export async function loadCloud(folder: string): Promise<StoredCloud> {
  if (!holds(folder, CLOUD)) throw new InputError('This scan has no cloud yet. Reconstruct it first.');
  const notes = await readCloudNotes(folder);
  const bytes = await readInside(folder, CLOUD);
  const revision = revisionOf(bytes);
  // Notes on an earlier cloud, left by a crash between the two writes, do not describe this one.
  const report = notes?.revision === revision ? notes.report : undefined;
  return {
    cloud: readPoints(bytes, join(folder, CLOUD)).cloud,
    revision,
    onDisk: notes?.onDisk ?? holds(folder, 'scan.json'),
    report,
  };
}

const readSummary = (folder: string): Promise<Summary | undefined> =>
  readStoredIfThere(join(folder, SUMMARY), summaryFileSchema);

export async function storeSummary(folder: string, summary: Summary): Promise<void> {
  await readSummary(folder);
  await writeJson(join(folder, SUMMARY), { format: 'turnstone-summary', version: 1, ...summary });
}

/** Never throws for a damaged scan: the entry says what is wrong with it. */
export async function describeFolder(id: string, folder: string): Promise<ScanEntry> {
  const hasCloud = holds(folder, CLOUD);
  const entry: ScanEntry = {
    id,
    modified: (await stat(folder)).mtime.toISOString(),
    kind: 'cloud',
    frames: 0,
    hasCloud,
    hasRig: false,
    unfinished: false,
  };
  try {
    if (holds(folder, THUMBNAIL)) entry.thumbnail = await readInside(folder, THUMBNAIL);
    entry.summary = await readSummary(folder);
    if (hasCloud && !holds(folder, 'scan.json')) return entry;
    const { scan, rig } = await openScan(folder);
    const kind = scan.frames.some((frame) => frame.laser !== undefined) ? 'laser' : 'photos';
    return {
      ...entry,
      kind: scan.frames.length === 0 && hasCloud ? 'cloud' : kind,
      frames: scan.frames.length,
      hasRig: rig?.disk !== undefined,
      unfinished: scan.unfinished === true,
    };
  } catch (error) {
    return { ...entry, problem: messageOf(error) };
  }
}
