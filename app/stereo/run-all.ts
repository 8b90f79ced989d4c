import { KernelMemory } from '../kernels/kernel.ts';
import type { JobContext } from '../parallel/job.ts';
import type { Task } from '../parallel/task.ts';

/** Runs a task for each input on all cores, reporting progress as they end. */
export function runAll<Input, Output>(
  context: JobContext,
  stage: string,
  task: Task<Input, Output>,
  inputs: Input[],
  onResult?: (output: Output) => void,
): Promise<Output[]> {
  let done = 0;
  return Promise.all(
    inputs.map(async (input) => {
      const output = await context.pool.run(task, input);
      context.progress(stage, ++done / inputs.length);
      onResult?.(output);
      return output;
    }),
  );
}

let scratch: KernelMemory | undefined;

/** Lends this thread's own kernel memory, so that one piece of work after another uses the same bytes. */
export function withScratch<Result>(work: (memory: KernelMemory) => Result): Result {
  scratch ??= new KernelMemory();
  const release = scratch.mark();
  try {
    return work(scratch);
  } finally {
    release();
  }
}
