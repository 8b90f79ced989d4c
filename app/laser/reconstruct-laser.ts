import type { ReconstructContext, Reconstruction, ReconstructOptions } from '../scan/reconstruction.ts';
import type { ScanSource } from '../scan/scan.ts';

export function reconstructLaser(
  _source: ScanSource,
  _options: ReconstructOptions,
  _context: ReconstructContext,
): Promise<Reconstruction> {
  return Promise.reject(new Error('UNBUILT reconstructLaser'));
}
