import { availableParallelism } from 'node:os';
import { parentPort, Worker } from 'node:worker_threads';
import { messageOf } from '../../app/errors.ts';
import type { Link } from '../../app/parallel/peer.ts';
import { WorkerPool } from '../../app/parallel/worker-pool.ts';
import { packagePath } from '../../native-bridge/package-path.ts';

export function linkToWorker(script: string | URL): Link {
  const worker = new Worker(script);
  return {
    send: (message, transfer) => worker.postMessage(message, transfer),
    listen(receive, closed) {
      const crashed = (cause: string): void =>
        closed(new Error(`The work stopped unexpectedly (${cause}). Nothing was lost; try it again.`));
      worker.on('message', receive);
      worker.on('error', (error) => crashed(messageOf(error)));
      worker.on('exit', (code) => crashed(`its thread ended with code ${code}`));
    },
    close: () => void worker.terminate(),
  };
}

export function linkToParent(): Link {
  const port = parentPort;
  if (!port) throw new Error('This file runs only as a worker.');
  return {
    send: (message, transfer) => port.postMessage(message, transfer),
    listen: (receive) => void port.on('message', receive),
    close: () => port.close(),
  };
}

/** One worker per core. Close it when the work is done. */
export function createPool(): WorkerPool {
  return new WorkerPool(availableParallelism(), () => linkToWorker(packagePath('dist', 'task-worker.js')));
}
