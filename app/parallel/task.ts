import type { Image } from '../image/image.ts';

/** What the thread that runs a task lends it. */
export interface TaskEnvironment {
  /**
   * Decodes upright. Throws an InputError that names the file when it is missing, damaged or not of `size`.
   * With a `reduction`, the image may come `reducedBy` a divisor of it.
   */
  readImage(folder: string, file: string, size?: { width: number; height: number }, reduction?: number): Promise<Image>;
}

/**
 * A piece of work for any core. Input and output are copied between threads, except for shared memory
 * (`sharedArray`, `KernelMemory`). A worker finds a task by its name, so it must be in its folder's `tasks.ts`.
 */
export interface Task<Input, Output> {
  name: string;
  run(input: Input, environment: TaskEnvironment): Output | Promise<Output>;
}

export type AnyTask = Task<never, unknown>;

export interface TaskPool {
  /** How many tasks run at once. */
  readonly size: number;
  run<Input, Output>(task: Task<Input, Output>, input: Input, transfer?: ArrayBuffer[]): Promise<Output>;
}

export const NO_IMAGES: TaskEnvironment = {
  readImage: (_folder, file) => Promise.reject(new Error(`${file} cannot be read from this thread.`)),
};

/** Runs every task on the calling thread. */
export function inlinePool(environment: TaskEnvironment = NO_IMAGES): TaskPool {
  return { size: 1, run: async (task, input) => task.run(input, environment) };
}

/** A typed array that tasks see without a copy. Where memory cannot be shared, the pool is inline anyway. */
export function sharedArray<T>(
  type: { new (buffer: ArrayBufferLike): T; BYTES_PER_ELEMENT: number },
  length: number,
): T {
  const Memory = typeof SharedArrayBuffer === 'undefined' ? ArrayBuffer : SharedArrayBuffer;
  return new type(new Memory(length * type.BYTES_PER_ELEMENT));
}
