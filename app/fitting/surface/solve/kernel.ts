import compiled from '../../../kernels/compiled/surface.ts';
import { defineKernel, KernelMemory } from '../../../kernels/kernel.ts';
import type { Task, TaskPool } from '../../../parallel/task.ts';

type Shared = 'assemble' | 'locate' | 'factorise' | 'substitute' | 'project' | 'multiply';
type SurfaceKernel = Record<Shared | 'sortByCell' | 'sweep' | 'combine' | 'dot', (...values: number[]) => number>;

const kernelFor = defineKernel<SurfaceKernel>(compiled);
const SCRATCH_BYTES = 2048;

export const surfaceKernelTask: Task<{ memory: WebAssembly.Memory; name: Shared; values: number[] }, number> = {
  name: 'fit.surface-kernel',
  run: ({ memory, name, values }) => kernelFor(memory)[name](...values),
};

/** The surface kernels, their memory, and the cores to run them on. */
export class Workspace {
  readonly memory = new KernelMemory();
  readonly kernel = kernelFor(this.memory.memory);
  private readonly scratch: number;

  constructor(private readonly pool: TaskPool) {
    this.scratch = this.memory.allocate(Uint8Array, SCRATCH_BYTES * pool.size).byteOffset;
  }

  /** Runs a kernel over [from, to) in parts of at least `grain`, one of them on this thread, and adds their results. */
  async spread(name: Shared, values: number[], from: number, to: number, grain: number): Promise<number> {
    const parts = Math.max(1, Math.min(this.pool.size, Math.floor((to - from) / grain)));
    const edge = (part: number): number => from + Math.floor(((to - from) * part) / parts);
    const valuesOf = (part: number): number[] => [
      ...values,
      edge(part),
      edge(part + 1),
      this.scratch + SCRATCH_BYTES * part,
    ];
    const { memory } = this.memory;
    const others = Array.from({ length: parts - 1 }, (_, k) =>
      this.pool.run(surfaceKernelTask, { memory, name, values: valuesOf(k + 1) }),
    );
    const own = this.kernel[name](...valuesOf(0));
    return (await Promise.all(others)).reduce((sum, value) => sum + value, own);
  }
}
