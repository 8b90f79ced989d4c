import { Emulator, type Mechanism } from './emulator.ts';

export type Words = [letter: string, value: number][];
export type GcodeError =
  'letter' | 'number' | 'statement' | 'negative' | 'busy' | 'locked' | 'unsupported' | 'feed' | 'repeated';

interface Move {
  target: number[];
  stepsPerMs: number;
}

const LINE_LENGTH = 79;
const ALARM_MS = 500;

/** What Horus inherits from Grbl: the line buffer, the real-time bytes, the alarm lock and the motion queue. */
export abstract class GcodeEmulator extends Emulator implements Mechanism {
  abstract readonly settings: Record<number, number>;
  /** With a blank EEPROM, the next power-up complains and lists the settings. */
  blank = false;
  protected locked = false;
  protected held = false;
  protected feed = 0;
  /** The position that the firmware believes in is the shafts' less this. */
  protected zero = [0, 0, 0];
  private rest = [0, 0, 0];
  private moves: Move[] = [];
  private startedAt?: number;
  private line = '';
  private overflowed = false;
  private lines: (() => void)[] = [];
  /** Set while a line waits for the motion to end. */
  protected atRest?: () => void;
  private deaf = false;

  abstract get lasers(): number[];
  protected abstract readonly banner: string;
  protected abstract readonly messages: { unlock: string; unlocked: string; abort: string; blank: string };
  protected abstract execute(words: Words): void;
  protected abstract fail(error: GcodeError | 'overflow'): void;
  protected abstract report(): string;
  protected abstract describeSetting(number: number, value: number): string;
  /** Outputs off and modes forgotten. */
  protected abstract clear(): void;
  /** Horus and Grbl differ in what an empty or an overlong line gets, and in what a reset in motion does. */
  protected abstract readonly quirks: { okForEmptyLine: boolean; splitsLongLines: boolean; lateAbort: boolean };

  get shafts(): number[] {
    const [move] = this.moves;
    if (!move || this.startedAt === undefined) return this.rest;
    const share = Math.min(1, (performance.now() - this.startedAt) / (this.durationOf(move) * this.pace + 1e-9));
    return this.rest.map((from, axis) => Math.round(from + share * (move.target[axis] - from)));
  }

  protected get moving(): boolean {
    return this.moves.length > 0;
  }

  protected get position(): number[] {
    return this.shafts.map((steps, axis) => (steps - this.zero[axis]) / this.settings[100 + axis]);
  }

  override powerUp(): void {
    this.powerDown();
    this.zero = this.rest;
    this.locked = this.settings[22] === 1;
    if (this.blank) this.sayLines(this.messages.blank, ...this.listSettings());
    this.blank = false;
    this.greet();
  }

  override powerDown(): void {
    this.stopMotion();
    this.clear();
  }

  /** As when a limit switch is hit. */
  raiseAlarm(text: string): void {
    this.stopMotion();
    this.locked = true;
    this.sayLines(`ALARM:${text}`);
  }

  receive(bytes: Uint8Array): void {
    for (const byte of bytes) {
      const letter = String.fromCharCode(byte);
      if (this.deaf) return;
      if (byte === 0x18) this.reset();
      else if (letter === '?') this.sayLines(this.report());
      else if (letter === '!') this.hold();
      else if (letter === '~') this.resume();
      else if (letter === '\n' || letter === '\r') this.endLine();
      else if (byte > 0x20) this.append(letter.toUpperCase());
    }
  }

  /** Targets are in the axes' units; those left out stay. */
  protected queueMove(targets: (number | undefined)[], unitsPerSecond: number): void {
    const from = this.moves.at(-1)?.target ?? this.rest;
    const target = from.map((steps, axis) => {
      const wanted = targets[axis];
      return wanted === undefined ? steps : this.zero[axis] + Math.round(wanted * this.settings[100 + axis]);
    });
    this.moves.push({ target, stepsPerMs: (unitsPerSecond * this.settings[100]) / 1000 });
    if (this.moves.length === 1) this.advance();
  }

  /** Holds up the lines that follow until the motion has ended, then acknowledges. */
  protected finishAtRest(action: () => void = () => {}): void {
    this.atRest = () => {
      action();
      this.sayLines('ok');
    };
    if (!this.moving) this.advance();
  }

  private durationOf({ target, stepsPerMs }: Move): number {
    return Math.hypot(...target.map((steps, axis) => steps - this.rest[axis])) / stepsPerMs;
  }

  private advance(): void {
    const [move] = this.moves;
    if (move && this.held) return;
    if (!move) {
      const waiting = this.atRest;
      this.atRest = undefined;
      waiting?.();
      this.runLines();
      return;
    }
    const arrive = (): void => {
      this.rest = move.target;
      this.startedAt = undefined;
      this.moves.shift();
      this.advance();
    };
    this.startedAt = performance.now();
    if (this.pace === 0) arrive();
    else this.after(this.durationOf(move), arrive);
  }

  private hold(): void {
    if (!this.moving) return;
    this.freeze();
    this.held = true;
  }

  private resume(): void {
    if (!this.held) return;
    this.held = false;
    this.advance();
  }

  private freeze(): void {
    this.rest = this.shafts;
    this.startedAt = undefined;
    this.cancelTimers();
  }

  private stopMotion(): void {
    this.freeze();
    this.moves = [];
    this.lines = [];
    this.line = '';
    this.atRest = undefined;
    this.held = this.deaf = this.overflowed = false;
  }

  private reset(): void {
    const aborted = this.moving && !this.held;
    this.stopMotion();
    if (!aborted || !this.quirks.lateAbort) this.clear();
    if (!aborted) {
      this.greet();
      return;
    }
    this.locked = this.deaf = true;
    this.sayLines(this.messages.abort);
    this.after(ALARM_MS, () => {
      this.deaf = false;
      this.clear();
      if (this.quirks.lateAbort) this.sayLines('ok');
      this.greet();
    });
  }

  private greet(): void {
    this.feed = 0;
    this.sayLines('', this.banner, ...(this.locked ? [this.messages.unlock] : []));
  }

  private append(letter: string): void {
    if (this.line.length < LINE_LENGTH) this.line += letter;
    else {
      this.overflowed = true;
      if (this.quirks.splitsLongLines) this.endLine();
    }
  }

  private endLine(): void {
    const { line, overflowed } = this;
    this.line = '';
    this.overflowed = false;
    this.lines.push(() => (overflowed ? this.fail('overflow') : this.runLine(line)));
    this.runLines();
  }

  private runLines(): void {
    while (!this.atRest && this.lines.length > 0) this.lines.shift()?.();
  }

  private runLine(line: string): void {
    if (line === '') this.sayLines(...(this.quirks.okForEmptyLine ? ['ok'] : []));
    else if (line.startsWith('$')) this.runSystemCommand(line);
    else if (this.locked) this.fail('locked');
    else {
      const words = parseWords(line);
      if (typeof words === 'string') this.fail(words);
      else this.execute(words);
    }
  }

  private runSystemCommand(line: string): void {
    const [, number, value] = /^\$(\d+)=(\d+\.?\d*)$/.exec(line) ?? [];
    if (line === '$X') {
      this.sayLines(...(this.locked ? [this.messages.unlocked] : []), 'ok');
      this.locked = false;
    } else if (this.moving) this.fail('busy');
    else if (line === '$$') this.sayLines(...this.listSettings(), 'ok');
    else if (number in this.settings) {
      this.settings[Number(number)] = Number(value);
      this.sayLines('ok');
    } else this.fail('statement');
  }

  private listSettings(): string[] {
    return Object.entries(this.settings).map(([number, value]) => this.describeSetting(Number(number), value));
  }
}

function parseWords(line: string): Words | GcodeError {
  const words: Words = [];
  for (let rest = line; rest !== ''; ) {
    if (!/^[A-Z]/.test(rest)) return 'letter';
    const match = /^(.)([+-]?(?:\d+\.?\d*|\.\d+))/.exec(rest);
    if (!match) return 'number';
    const [whole, letter, value] = match;
    if (!'GM'.includes(letter) && words.some(([earlier]) => earlier === letter)) return 'repeated';
    if ('FPST'.includes(letter) && Number(value) < 0) return 'negative';
    words.push([letter, Number(value)]);
    rest = rest.slice(whole.length);
  }
  return words;
}

export const wordValue = (words: Words, wanted: string): number | undefined =>
  words.find(([letter]) => letter === wanted)?.[1];

/** The G and M words, such as `G1`. */
export const codesOf = (words: Words): string[] =>
  words.filter(([letter]) => 'GM'.includes(letter)).map((word) => word.join(''));

export const formatPosition = (position: number[]): string => position.map((value) => value.toFixed(3)).join(',');
