/** A device's firmware, as its serial line shows it. */
export abstract class Emulator {
  /** Whoever is on the other end of the line. */
  output: (bytes: Uint8Array) => void = () => {};
  private readonly timers = new Set<NodeJS.Timeout>();

  /** `pace` scales every duration: 1 is real time, 0 is none. */
  constructor(protected readonly pace = 1) {}

  abstract receive(bytes: Uint8Array): void;

  powerUp(): void {}

  powerDown(): void {
    this.cancelTimers();
  }

  protected say(data: string | ArrayLike<number>): void {
    this.output(typeof data === 'string' ? Buffer.from(data, 'latin1') : Uint8Array.from(data));
  }

  protected sayLines(...lines: string[]): void {
    this.say(lines.map((line) => `${line}\r\n`).join(''));
  }

  protected after(ms: number, action: () => void): void {
    const timer = setTimeout(() => {
      this.timers.delete(timer);
      action();
    }, ms * this.pace);
    this.timers.add(timer);
  }

  protected cancelTimers(): void {
    for (const timer of this.timers) clearTimeout(timer);
    this.timers.clear();
  }
}

/** What can be seen of a turntable's board from outside. */
export interface Mechanism {
  /** Steps that each motor has really made. A restart does not forget them. */
  readonly shafts: number[];
  readonly lasers: number[];
}
