import type { Feature } from '../../app/fitting/features/feature.ts';
import { type Job, runOnWorker, type Watcher } from '../../app/parallel/job.ts';
import type { Answerer } from '../../app/parallel/peer.ts';
import { call } from '../station/station.ts';
import type { WindowJobs } from './jobs.ts';
import { linkToWorker } from './worker-link.ts';

type PartsOf<Name extends keyof WindowJobs> =
  WindowJobs[Name] extends Job<infer Input, infer Output, infer Preview>
    ? { input: Input; output: Output; preview: Preview }
    : never;

/** The worker has no link to the station, so its one request goes through the page. */
const combine: Answerer = (_name, features, { signal }) =>
  call('cad.combine', { features: features as Feature[] }, { signal });

/** Runs a job on a worker of its own, off the page's thread. Cancelling ends the worker. */
export function runInWorker<Name extends keyof WindowJobs>(
  name: Name,
  input: PartsOf<Name>['input'],
  watcher: Watcher<PartsOf<Name>['preview']>,
): Promise<PartsOf<Name>['output']> {
  return runOnWorker(linkToWorker('/fit-worker.js'), name, input, watcher, combine);
}
