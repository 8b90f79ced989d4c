import type { z } from 'zod';
import type { mergeSchema } from '../../app/contract/registration.ts';
import type { AnyJob, Job } from '../../app/parallel/job.ts';
import { registerClouds } from '../../app/registration/register-clouds.ts';
import { describeLink } from '../../app/registration/verdict.ts';
import { storeCloud } from '../library/scan-files.ts';

export const mergeJob: Job<z.output<typeof mergeSchema> & { folder: string }, void> = {
  name: 'scan.merge',
  async run({ folder, clouds, onDisk, points, sphereDiameter }, context) {
    const { merged, links, quality } = registerClouds(clouds, { points, sphereDiameter }, context);
    const names = clouds.map(({ name }) => name);
    const figures = { overlaps: links.map((link) => link.overlap), residualsMm: links.map((link) => link.residualMm) };
    const uncertaintyMm = Math.max(...clouds.map((cloud) => cloud.uncertaintyMm ?? 0)) || undefined;
    await storeCloud(folder, merged, {
      onDisk,
      report: { quality, notes: links.map((link) => describeLink(link, names)), figures, uncertaintyMm },
    });
  },
};

export const registrationJobs: AnyJob[] = [mergeJob];
