import { throwIfCancelled } from '../../app/errors.ts';
import { DeviceFault } from './fault.ts';

/** Moves bytes, over a serial port or to an emulator. Writing to a lost or closed wire does nothing. */
export interface Wire {
  name: string;
  /** Whether opening it may have restarted the board, which is then deaf while its bootloader runs. */
  mayRestartBoard: boolean;
  write(bytes: Uint8Array): void;
  /** Called once. `lost` is not called for our own `close`. */
  listen(receive: (bytes: Uint8Array) => void, lost: () => void): void;
  /** Sends what was written first. */
  close(): Promise<void>;
}

export type OpenWire = (baud: number) => Promise<Wire>;

const MOST_BUFFERED = 1 << 20;

/** A wire with a buffer, for one reader at a time. A read gives undefined when its time is up, and throws when unplugged. */
export class Port {
  /** Settles when the cable is lost. */
  readonly lost: Promise<DeviceFault>;
  private buffered = Buffer.alloc(0);
  private ended?: DeviceFault;
  private wake?: () => void;

  constructor(readonly wire: Wire) {
    this.lost = new Promise((resolve) => {
      wire.listen(
        (bytes) => {
          this.buffered = Buffer.concat([this.buffered.subarray(-MOST_BUFFERED), bytes]);
          this.wake?.();
        },
        () => resolve(this.end()),
      );
    });
  }

  get name(): string {
    return this.wire.name;
  }

  send(data: string | number[]): void {
    this.wire.write(typeof data === 'string' ? Buffer.from(data, 'latin1') : Uint8Array.from(data));
  }

  /** Takes all that has arrived. */
  flush(): Buffer {
    return this.cut(this.buffered.length);
  }

  read(count: number, ms: number, signal?: AbortSignal): Promise<Buffer | undefined> {
    return this.take(() => (this.buffered.length >= count ? count : undefined), ms, signal);
  }

  /** Up to and including `end`. */
  readThrough(end: string, ms: number, signal?: AbortSignal): Promise<Buffer | undefined> {
    const length = (): number | undefined => {
      const at = this.buffered.indexOf(end, 0, 'latin1');
      return at < 0 ? undefined : at + end.length;
    };
    return this.take(length, ms, signal);
  }

  async line(ms: number, signal?: AbortSignal): Promise<string | undefined> {
    return (await this.readThrough('\n', ms, signal))?.toString('latin1').trim();
  }

  /** The lines that come within `ms`, however many there are. */
  async *linesFor(ms: number, signal?: AbortSignal): AsyncGenerator<string> {
    const deadline = performance.now() + ms;
    for (;;) {
      const line = await this.line(deadline - performance.now(), signal);
      if (line === undefined) return;
      if (line) yield line;
    }
  }

  async close(): Promise<void> {
    this.end();
    await this.wire.close();
  }

  private end(): DeviceFault {
    this.ended ??= new DeviceFault('unplugged', `The connection to ${this.name} was lost.`);
    this.wake?.();
    return this.ended;
  }

  private cut(length: number): Buffer {
    const taken = this.buffered.subarray(0, length);
    this.buffered = this.buffered.subarray(length);
    return taken;
  }

  private async take(ready: () => number | undefined, ms: number, signal?: AbortSignal): Promise<Buffer | undefined> {
    let late = ms <= 0;
    const wake = (): void => this.wake?.();
    // A busy process runs its timers before its input, so let input in once more before giving up.
    const expire = (): void => {
      late = true;
      wake();
    };
    const timer = late ? undefined : setTimeout(() => setImmediate(expire), ms);
    signal?.addEventListener('abort', wake);
    try {
      for (;;) {
        throwIfCancelled(signal);
        if (this.ended) throw this.ended;
        const length = ready();
        if (length !== undefined) return this.cut(length);
        if (late) return undefined;
        await new Promise<void>((resolve) => {
          this.wake = resolve;
        });
      }
    } finally {
      clearTimeout(timer);
      signal?.removeEventListener('abort', wake);
    }
  }
}
