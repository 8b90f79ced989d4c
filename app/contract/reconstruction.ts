import { z } from 'zod';
import type { PointCloud } from '../geometry/cloud.ts';
import { scanId, takes } from './define.ts';
import type { StoredCloud } from './library.ts';

const knownLength = z.strictObject({ of: z.enum(['height', 'width']), mm: z.number().positive() });

export const reconstructionCalls = {
  /** Writes the scan's cloud.ply. Each preview is a further part of the cloud. */
  'scan.reconstruct': takes(z.strictObject({ id: scanId, knownLength: knownLength.optional() })).gives<
    StoredCloud,
    PointCloud
  >(),
};
