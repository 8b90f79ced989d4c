import { CancelledError, InputError, messageOf } from '../errors.ts';

/** One end of a message channel: a worker, a WebSocket or Electron's IPC. */
export interface Link {
  send(message: PeerMessage, transfer?: ArrayBuffer[]): void;
  /** Called once. `closed` ends every pending call with its reason. */
  listen(receive: (message: PeerMessage) => void, closed: (reason: Error) => void): void;
  close(): void;
}

export type PeerMessage =
  | { type: 'call'; id: number; name: string; value: unknown }
  | { type: 'cancel'; id: number }
  | { type: 'update' | 'result'; id: number; value: unknown }
  | { type: 'error'; id: number; name: string; value: string; stack?: string }
  | { type: 'event'; name: string; value: unknown };

export interface Incoming {
  signal: AbortSignal;
  update(value: unknown): void;
}

export interface Outgoing {
  signal?: AbortSignal;
  onUpdate?(value: unknown): void;
  transfer?: ArrayBuffer[];
}

export type Answerer = (name: string, input: unknown, incoming: Incoming) => unknown;

interface Pending {
  resolve(value: unknown): void;
  reject(error: Error): void;
  onUpdate?(value: unknown): void;
}

function revive(name: string, message: string, stack: string | undefined): Error {
  if (name === 'InputError') return new InputError(message);
  if (name === 'CancelledError') return new CancelledError(message);
  return Object.assign(new Error(message), { name }, stack && { stack });
}

/** Calls with progress and cancellation, and events, in both directions over one link. */
export class Peer {
  onEvent?: (name: string, value: unknown) => void;
  onClose?: (reason: Error) => void;
  private readonly pending = new Map<number, Pending>();
  private readonly running = new Map<number, AbortController>();
  private nextId = 0;
  private closedBy?: Error;

  constructor(
    private readonly link: Link,
    private readonly answer?: Answerer,
  ) {
    link.listen(
      (message) => this.receive(message),
      (reason) => this.end(reason),
    );
  }

  /** Aborting asks the other side to stop; the call settles when it has. */
  call(name: string, value: unknown, { signal, onUpdate, transfer }: Outgoing = {}): Promise<unknown> {
    if (this.closedBy) return Promise.reject(this.closedBy);
    if (signal?.aborted) return Promise.reject(new CancelledError());
    const id = this.nextId++;
    const cancel = (): void => this.send({ type: 'cancel', id });
    signal?.addEventListener('abort', cancel);
    return new Promise((resolve, reject) => {
      this.pending.set(id, { resolve, reject, onUpdate });
      this.link.send({ type: 'call', id, name, value }, transfer);
    }).finally(() => {
      this.pending.delete(id);
      signal?.removeEventListener('abort', cancel);
    });
  }

  emit(name: string, value: unknown): void {
    this.send({ type: 'event', name, value });
  }

  close(reason: Error = new CancelledError()): void {
    this.end(reason);
    this.link.close();
  }

  private send(message: PeerMessage): void {
    if (!this.closedBy) this.link.send(message);
  }

  private end(reason: Error): void {
    if (this.closedBy) return;
    this.closedBy = reason;
    for (const call of this.pending.values()) call.reject(reason);
    for (const controller of this.running.values()) controller.abort();
    this.onClose?.(reason);
  }

  private receive(message: PeerMessage): void {
    if (message.type === 'call') void this.serve(message.id, message.name, message.value);
    else if (message.type === 'cancel') this.running.get(message.id)?.abort();
    else if (message.type === 'event') this.onEvent?.(message.name, message.value);
    else if (message.type === 'update') this.pending.get(message.id)?.onUpdate?.(message.value);
    else if (message.type === 'error')
      this.pending.get(message.id)?.reject(revive(message.name, message.value, message.stack));
    else this.pending.get(message.id)?.resolve(message.value);
  }

  private async serve(id: number, name: string, input: unknown): Promise<void> {
    const controller = new AbortController();
    this.running.set(id, controller);
    try {
      if (!this.answer) throw new Error(`Nothing here answers ${name}.`);
      const update = (value: unknown): void => this.send({ type: 'update', id, value });
      this.send({ type: 'result', id, value: await this.answer(name, input, { signal: controller.signal, update }) });
    } catch (error) {
      const { name: kind = 'Error', stack } = error instanceof Error ? error : ({} as Partial<Error>);
      this.send({ type: 'error', id, name: kind, value: messageOf(error), stack });
    } finally {
      this.running.delete(id);
    }
  }
}
