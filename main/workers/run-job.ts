import { type Job, runOnWorker, type Watcher } from '../../app/parallel/job.ts';
import { packagePath } from '../../native-bridge/package-path.ts';
import { linkToWorker } from './node-link.ts';

/** Runs a job off the station's thread, with a pool of its own. It must be in its folder's `jobs.ts`. */
export function runJob<Input, Output, Preview>(
  job: Job<Input, Output, Preview>,
  input: Input,
  watcher: Watcher<Preview> = {},
): Promise<Output> {
  return runOnWorker(linkToWorker(packagePath('dist', 'job-worker.js')), job.name, input, watcher);
}
