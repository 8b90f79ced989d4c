import type { StoredCloud } from '../../app/contract/library.ts';
import type { PointCloud } from '../../app/geometry/cloud.ts';
import type { AnyJob, Job } from '../../app/parallel/job.ts';
import { reconstructScan } from '../../app/scan/reconstruct-scan.ts';
import type { ReconstructOptions } from '../../app/scan/reconstruction.ts';
import { readCloudNotes, storeCloud } from '../library/scan-files.ts';
import { checkScan } from './check-scan.ts';
import { openScan } from './open-scan.ts';

export const reconstructJob: Job<{ folder: string; options: ReconstructOptions }, StoredCloud, PointCloud> = {
  name: 'scan.reconstruct',
  async run({ folder, options }, context) {
    context.progress('Checking the scan', 0);
    await readCloudNotes(folder);
    const source = await openScan(folder);
    await checkScan(source);
    const { cloud, ...report } = await reconstructScan(source, options, context);
    return storeCloud(folder, cloud, { onDisk: true, report });
  },
};

export const reconstructionJobs: AnyJob[] = [reconstructJob];
