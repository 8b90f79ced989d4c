import '../station/no-eval.ts';
import type { SolidKernel } from '../../app/fitting/method.ts';
import type { Face } from '../../app/nurbs/types.ts';
import { answerJobs } from '../../app/parallel/job.ts';
import { Peer } from '../../app/parallel/peer.ts';
import { inlinePool } from '../../app/parallel/task.ts';
import { WorkerPool } from '../../app/parallel/worker-pool.ts';
import { windowJobs } from './jobs.ts';
import { linkToParent, linkToWorker } from './worker-link.ts';

// Tasks share memory, which only an isolated page may do. The task workers end with this one.
const pool = crossOriginIsolated
  ? new WorkerPool(navigator.hardwareConcurrency, () => linkToWorker('/task-worker.js'))
  : inlinePool();

const solids: SolidKernel = { combine: (features) => page.call('combine', features) as Promise<Face[]> };
const page: Peer = new Peer(linkToParent(), answerJobs(windowJobs(solids), pool));
