import { type Answerer, type Link, Peer } from './peer.ts';
import { inlinePool, type TaskPool } from './task.ts';

export interface Progress {
  /** A few words for the operator. The benchmark times each stage by this name, so keep counts out of it. */
  stage: string;
  /** Of the whole job, 0 to 1. */
  fraction: number;
}

/** What long work gets. It need not watch for cancellation: its thread is ended. */
export interface JobContext<Preview = never> {
  pool: TaskPool;
  progress(stage: string, fraction: number): void;
  /** Absent when nobody is looking, so that no preview is made in vain. */
  preview?(preview: Preview): void;
}

export interface Job<Input, Output, Preview = never> {
  name: string;
  run(input: Input, context: JobContext<Preview>): Promise<Output>;
}

export type AnyJob = Job<never, unknown, unknown>;

export interface Watcher<Preview = never> {
  signal?: AbortSignal;
  onProgress?(progress: Progress): void;
  onPreview?(preview: Preview): void;
}

export type JobUpdate<Preview> = { progress: Progress } | { preview: Preview };

export function deliverUpdate<Preview>(watcher: Watcher<Preview>, update: JobUpdate<Preview>): void {
  if ('progress' in update) watcher.onProgress?.(update.progress);
  else watcher.onPreview?.(update.preview);
}

/** A context with one core and no audience. */
export function quietContext(pool: TaskPool = inlinePool()): JobContext<unknown> {
  return { pool, progress: () => {} };
}

/** The context for a step that takes the share of the job between `from` and `to`. */
export function partOf<Context extends Pick<JobContext, 'progress'>>(
  context: Context,
  from: number,
  to: number,
): Context {
  return {
    ...context,
    progress: (stage: string, fraction: number) => context.progress(stage, from + (to - from) * fraction),
  };
}

/** Runs a job on a worker of its own, which ends with it: cancelling is instant, and a crash fails only this job. */
export async function runOnWorker<Output, Preview>(
  link: Link,
  name: string,
  input: unknown,
  watcher: Watcher<Preview>,
  answer?: Answerer,
): Promise<Output> {
  const worker = new Peer(link, answer);
  const stop = (): void => worker.close();
  watcher.signal?.addEventListener('abort', stop);
  try {
    const request = { input, watched: watcher.onPreview !== undefined };
    const onUpdate = (update: unknown): void => deliverUpdate(watcher, update as JobUpdate<Preview>);
    return (await worker.call(name, request, { signal: watcher.signal, onUpdate })) as Output;
  } finally {
    watcher.signal?.removeEventListener('abort', stop);
    stop();
  }
}

/** The worker's side of `runOnWorker`. */
export function answerJobs(jobs: AnyJob[], pool: TaskPool): Answerer {
  return (name, request, { update }) => {
    const job = jobs.find((candidate) => candidate.name === name);
    if (!job) throw new Error(`The job ${name} is in no job list.`);
    const { input, watched } = request as { input: never; watched: boolean };
    return job.run(input, {
      pool,
      progress: (stage, fraction) => update({ progress: { stage, fraction } }),
      preview: watched ? (preview) => update({ preview }) : undefined,
    });
  };
}
