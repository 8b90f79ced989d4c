import type { AnyJob } from '../../app/parallel/job.ts';

export const calibrationJobs: AnyJob[] = [];
