import { z } from 'zod';
import type { PointCloud } from '../geometry/cloud.ts';
import { UNITS } from '../geometry/units.ts';
import type { Reconstruction } from '../scan/reconstruction.ts';
import { innerPathSchema } from '../scan/scan.ts';
import { type Summary, summarySchema } from '../scan/summary.ts';
import { bytes, nothing, scanId, takes } from './define.ts';

export interface ScanEntry {
  id: string;
  /** ISO 8601. */
  modified: string;
  kind: 'photos' | 'laser' | 'cloud';
  frames: number;
  hasCloud: boolean;
  hasRig: boolean;
  /** Its capture stopped early, and can be resumed. */
  unfinished: boolean;
  summary?: Summary;
  thumbnail?: Uint8Array;
  /** Why the scan cannot be opened. */
  problem?: string;
}

export interface StoredCloud {
  cloud: PointCloud;
  /** Changes whenever the points do, so that edits are never applied to another cloud. */
  revision: string;
  /** Whether the object stood on a disk at z = 0. */
  onDisk: boolean;
  /** Absent for an imported cloud. */
  report?: Omit<Reconstruction, 'cloud'>;
}

const name = z.string().min(1).max(200);
const scan = z.strictObject({ id: scanId });

export const libraryCalls = {
  'library.list': takes(nothing).gives<ScanEntry[]>(),
  'library.entry': takes(scan).gives<ScanEntry>(),
  /** The same, and puts the scan first among the recent ones. */
  'library.open': takes(scan).gives<ScanEntry>(),
  'library.recent': takes(nothing).gives<string[]>(),
  'library.rename': takes(z.strictObject({ id: scanId, name })).gives<string>(),
  /** Moves the scan to the library's `.trash` folder. */
  'library.remove': takes(scan).gives(),
  'library.cloud': takes(scan).gives<StoredCloud>(),
  'library.describe': takes(
    z.strictObject({ id: scanId, summary: summarySchema.optional(), thumbnail: bytes.optional() }),
  ).gives(),
  /** Files arrive in pieces under a key of the window's choosing, and enter the library only when all are there. */
  'library.upload': takes(z.strictObject({ key: z.uuid(), file: innerPathSchema, bytes })).gives(),
  'library.discard': takes(z.strictObject({ key: z.uuid() })).gives(),
  'library.importFolder': takes(z.strictObject({ key: z.uuid(), name })).gives<string>(),
  /** Without a unit, a cloud whose size suggests metres is not imported, and its size is given instead. */
  'library.importCloud': takes(
    z.strictObject({ key: z.uuid(), file: innerPathSchema, unit: z.enum(UNITS).optional() }),
  ).gives<{ id: string; notes: string[] } | { askUnitForSize: number }>(),
};

export interface LibraryEvents {
  'library.changed': null;
}
