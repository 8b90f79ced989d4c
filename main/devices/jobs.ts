import type { AnyJob } from '../../app/parallel/job.ts';

export const deviceJobs: AnyJob[] = [];
