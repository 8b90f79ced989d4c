import { z } from 'zod';
import { readStoredIfThere } from '../files/read-stored.ts';
import { writeJson } from '../files/write-atomic.ts';
import type { Library } from './library.ts';

const KEPT = 12;
const recentSchema = z.object({
  format: z.literal('turnstone-recent'),
  version: z.literal(1),
  scans: z.array(z.string()),
});

const read = async (library: Library): Promise<string[]> =>
  (await readStoredIfThere(library.stationFile('recent.json'), recentSchema))?.scans ?? [];

// The list is a convenience: a damaged or newer one, or a full disk, must never keep a scan from opening.

/** The latest opened first. */
export const recentScans = (library: Library): Promise<string[]> => read(library).catch(() => []);

export function noteOpened(library: Library, id: string): Promise<void> {
  const store = (earlier: string[]): Promise<void> =>
    writeJson(library.stationFile('recent.json'), {
      format: 'turnstone-recent',
      version: 1,
      scans: [...new Set([id, ...earlier])].slice(0, KEPT),
    });
  return read(library)
    .then(store)
    .catch(() => {});
}
