import { codesOf, formatPosition, GcodeEmulator, type GcodeError, type Words, wordValue } from './gcode-emulator.ts';

const ERRORS: Record<GcodeError | 'overflow', number> = {
  letter: 1,
  number: 2,
  statement: 3,
  negative: 4,
  busy: 8,
  locked: 9,
  overflow: 11,
  unsupported: 20,
  feed: 22,
  repeated: 25,
};
const CODES = ['G0', 'G1', 'G4', 'G21', 'G90', 'G91', 'G92', 'M3', 'M4', 'M5', 'M8', 'M9'];
const REPORTS_PER_OFFSET = 10;

/** Grbl 1.1h with its factory settings. */
export class GrblEmulator extends GcodeEmulator {
  readonly settings: Record<number, number> = {
    1: 25,
    10: 1,
    13: 0,
    22: 0,
    30: 1000,
    32: 0,
    100: 250,
    101: 250,
    102: 250,
    110: 500,
    120: 10,
  };
  /** The stored offset of the work coordinates, which outlasts a reset as that of G92 does not. */
  storedOffset = [0, 0, 0];
  protected readonly banner = "Grbl 1.1h ['$' for help]";
  protected readonly messages = {
    unlock: "[MSG:'$H'|'$X' to unlock]",
    unlocked: '[MSG:Caution: Unlocked]',
    abort: 'ALARM:3',
    blank: 'error:7',
  };
  protected readonly quirks = { okForEmptyLine: true, splitsLongLines: false, lateAbort: false };
  private modes = { motion: 'G0', distance: 'G90', spindle: 'M5', coolant: 'M9', power: 0 };
  private offset = [0, 0, 0];
  private reports = 0;

  get lasers(): number[] {
    const { motion, spindle, coolant, power } = this.modes;
    const darkenedByLaserMode = this.settings[32] === 1 && (motion === 'G0' || spindle === 'M4');
    return [...(spindle !== 'M5' && power > 0 && !darkenedByLaserMode ? [0] : []), ...(coolant === 'M8' ? [1] : [])];
  }

  protected execute(words: Words): void {
    const codes = codesOf(words);
    if (codes.some((code) => !CODES.includes(code)) || words.some(([letter]) => !'GMXYZFSP'.includes(letter))) {
      this.fail('unsupported');
      return;
    }
    const among = (pattern: RegExp): string | undefined => codes.find((code) => pattern.test(code));
    const motion = among(/^G[01]$/) ?? this.modes.motion;
    const axes = [...'XYZ'].map((letter) => wordValue(words, letter));
    const moves = !codes.includes('G92') && axes.some((value) => value !== undefined);
    this.feed = wordValue(words, 'F') ?? this.feed;
    if (motion === 'G1' && this.feed === 0) {
      this.fail('feed');
      return;
    }
    this.modes = { ...this.modes, motion, distance: among(/^G9[01]$/) ?? this.modes.distance };
    if (codes.includes('G92')) this.setOffset(axes);
    if (moves) this.move(axes);
    if (!among(/^(G4|M\d)$/)) this.sayLines('ok');
    else {
      this.finishAtRest(() => {
        this.modes.spindle = among(/^M[345]$/) ?? this.modes.spindle;
        this.modes.coolant = among(/^M[89]$/) ?? this.modes.coolant;
        this.modes.power = wordValue(words, 'S') ?? this.modes.power;
      });
    }
  }

  protected fail(error: GcodeError | 'overflow'): void {
    this.sayLines(`error:${ERRORS[error]}`);
  }

  protected report(): string {
    const motion = this.held ? 'Hold:0' : 'Run';
    const place =
      this.settings[10] & 1
        ? `MPos:${formatPosition(this.position)}`
        : `WPos:${formatPosition(this.position.map((at, axis) => at - this.offset[axis]))}`;
    const offset = this.reports++ % REPORTS_PER_OFFSET === 0 ? `|WCO:${formatPosition(this.offset)}` : '';
    return `<${this.locked ? 'Alarm' : this.moving ? motion : 'Idle'}|${place}|FS:0,0${offset}>`;
  }

  protected describeSetting(number: number, value: number): string {
    return `$${number}=${number < 100 ? value : value.toFixed(3)}`;
  }

  protected clear(): void {
    this.modes = { motion: 'G0', distance: 'G90', spindle: 'M5', coolant: 'M9', power: 0 };
    this.offset = this.storedOffset;
    this.reports = 0;
  }

  private setOffset(axes: (number | undefined)[]): void {
    this.offset = axes.map((value, axis) => (value === undefined ? this.offset[axis] : this.position[axis] - value));
    this.reports = 0;
  }

  private move(axes: (number | undefined)[]): void {
    const base = this.modes.distance === 'G91' ? this.position : this.offset;
    const perMinute = Math.min(this.modes.motion === 'G0' ? Infinity : this.feed, this.settings[110]);
    this.queueMove(
      axes.map((value, axis) => (value === undefined ? undefined : value + base[axis])),
      perMinute / 60,
    );
  }
}
