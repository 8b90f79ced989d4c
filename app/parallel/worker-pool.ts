import { CancelledError } from '../errors.ts';
import { type Answerer, type Link, Peer } from './peer.ts';
import type { AnyTask, Task, TaskEnvironment, TaskPool } from './task.ts';

/** Runs tasks on up to `size` workers, started as they are needed. A worker that dies fails only its own task. */
export class WorkerPool implements TaskPool {
  private readonly workers = new Set<Peer>();
  private readonly idle: Peer[] = [];
  private readonly waiting: (() => void)[] = [];
  private busy = 0;
  private closed = false;

  constructor(
    readonly size: number,
    private readonly spawn: () => Link,
  ) {}

  async run<Input, Output>(task: Task<Input, Output>, input: Input, transfer?: ArrayBuffer[]): Promise<Output> {
    if (this.busy < this.size) this.busy++;
    else await new Promise<void>((resolve) => this.waiting.push(resolve));
    let worker: Peer | undefined;
    try {
      if (this.closed) throw new CancelledError();
      worker = this.idle.pop() ?? this.start();
      return (await worker.call(task.name, input, { transfer })) as Output;
    } finally {
      if (worker && this.workers.has(worker)) this.idle.push(worker);
      const next = this.waiting.shift();
      if (next) next();
      else this.busy--;
    }
  }

  /** Starts the workers now, for work that is certain to need them. */
  warmUp(): void {
    while (this.workers.size < this.size) this.idle.push(this.start());
  }

  close(): void {
    this.closed = true;
    for (const worker of this.workers) worker.close();
  }

  private start(): Peer {
    const worker = new Peer(this.spawn());
    this.workers.add(worker);
    worker.onClose = () => {
      this.workers.delete(worker);
      if (this.idle.includes(worker)) this.idle.splice(this.idle.indexOf(worker), 1);
    };
    return worker;
  }
}

/** The worker's side of a pool. Lists are loaded in turn until one has the task, so that a worker starts quickly. */
export function answerTasks(lists: (() => Promise<AnyTask[]>)[], environment: TaskEnvironment): Answerer {
  const unread = [...lists];
  const tasks = new Map<string, AnyTask>();
  return async (name, input) => {
    while (!tasks.has(name)) {
      const load = unread.shift();
      if (!load) throw new Error(`The task ${name} is in no task list.`);
      for (const task of await load()) tasks.set(task.name, task);
    }
    return tasks.get(name)?.run(input as never, environment);
  };
}
