const PAGE = 65536;
const MOST_PAGES = 65536;
/** Growing shared memory interrupts every thread, while pages that are never touched cost nothing. */
const LEAST_GROWTH = 512;

interface ArrayType<T> {
  new (buffer: ArrayBufferLike, offset: number, length: number): T;
  BYTES_PER_ELEMENT: number;
}

/**
 * The memory that kernels work in. It is shared: hand `memory` to a task and its kernel sees the same bytes.
 * Kernels allocate nothing and take addresses, which are the `byteOffset` of the arrays made here.
 * Growing keeps earlier arrays valid.
 */
export class KernelMemory {
  readonly memory = new WebAssembly.Memory({ initial: 1, maximum: MOST_PAGES, shared: true });
  /** The first page is left to the kernels' own constants. */
  private top = PAGE;
  /** Beyond this, memory has never been handed out and is still zero. */
  private used = PAGE;

  /** Zeroed, aligned for SIMD, and followed by slack so that a vector may read past its end. */
  allocate<T>(type: ArrayType<T>, length: number): T {
    const start = this.top;
    const held = this.memory.buffer.byteLength;
    const end = start + 16 * Math.ceil((length * type.BYTES_PER_ELEMENT) / 16 + 1);
    if (end > MOST_PAGES * PAGE) throw new RangeError('The work needs more than 4 GB in one piece.');
    if (end > held)
      this.memory.grow(Math.min(Math.max(Math.ceil((end - held) / PAGE), LEAST_GROWTH), MOST_PAGES - held / PAGE));
    // Shared memory is filled an element at a time, so wide elements are quicker.
    if (start < this.used) new Int32Array(this.memory.buffer, start, (Math.min(end, this.used) - start) / 4).fill(0);
    this.top = end;
    this.used = Math.max(this.used, end);
    return new type(this.memory.buffer, start, length);
  }

  /** Copies `values` in, and gives their address. */
  place(type: ArrayType<Uint8Array | Uint32Array | Float32Array>, values: ArrayLike<number>): number {
    const array = this.allocate(type, values.length);
    array.set(values);
    return array.byteOffset;
  }

  /** Returns a function that frees everything allocated from now on. */
  mark(): () => void {
    const { top } = this;
    return () => {
      this.top = top;
    };
  }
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

/** From a module of `./compiled`, a function that gives the kernel's exports bound to a memory. */
export function defineKernel<Exports>(base64: string): (memory: WebAssembly.Memory) => Exports {
  let compiled: WebAssembly.Module | undefined;
  const instances = new WeakMap<WebAssembly.Memory, Exports>();
  return (memory) => {
    compiled ??= new WebAssembly.Module(Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0)));
    const exports =
      instances.get(memory) ?? (new WebAssembly.Instance(compiled, { env: { memory } }).exports as Exports);
    instances.set(memory, exports);
    return exports;
  };
}
