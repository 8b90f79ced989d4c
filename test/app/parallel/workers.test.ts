import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { CancelledError } from '../../../app/errors.ts';
import { runOnWorker } from '../../../app/parallel/job.ts';
import { WorkerPool } from '../../../app/parallel/worker-pool.ts';
import { linkToWorker } from '../../../main/workers/node-link.ts';
import { scratchFolder } from '../../support/cli.ts';

const script = join(scratchFolder(), 'worker.mjs');
writeFileSync(
  script,
  `import { parentPort, threadId } from 'node:worker_threads';
  parentPort.on('message', ({ id, name }) => {
    if (name === 'crash') throw new Error('out of memory');
    if (name === 'spin') { parentPort.postMessage({ type: 'update', id, value: { progress: {} } }); for (;;); }
    parentPort.postMessage({ type: 'result', id, value: threadId });
  });`,
);

test('a pool uses no more workers than its size, and a crash fails only its own task', async () => {
  const pool = new WorkerPool(2, () => linkToWorker(script));
  const run = (name) => pool.run({ name }, null);
  expect(new Set(await Promise.all(Array.from({ length: 9 }, () => run('thread')))).size).toBe(2);
  const outcomes = await Promise.allSettled(['crash', 'thread', 'crash', 'thread', 'thread'].map(run));
  expect(outcomes.map(({ status }) => status === 'fulfilled')).toEqual([false, true, false, true, true]);
  expect(outcomes[0].reason.message).toContain('stopped unexpectedly (out of memory)');
  pool.close();
});

test('a job that never yields is still cancelled', async () => {
  const controller = new AbortController();
  const job = runOnWorker(linkToWorker(script), 'spin', null, {
    signal: controller.signal,
    onProgress: () => controller.abort(),
  });
  await expect(job).rejects.toThrow(CancelledError);
});
