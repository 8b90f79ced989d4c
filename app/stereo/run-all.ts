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
