import { codesOf, formatPosition, GcodeEmulator, type GcodeError, type Words, wordValue } from './gcode-emulator.ts';

const ERRORS: Record<GcodeError | 'overflow', string> = {
  letter: 'Expected command letter',
  number: 'Bad number format',
  statement: 'Invalid statement',
  negative: 'Value < 0',
  busy: 'Not idle',
  locked: 'Alarm lock',
  overflow: 'Line overflow',
  unsupported: 'Unsupported command',
  feed: 'Undefined feed rate',
  repeated: 'Invalid gcode ID:25',
};
const CODES = ['G1', 'G50', 'M0', 'M17', 'M18', 'M50', 'M70', 'M71'];
const LASER_LIFE_MS = 255_000;

/** Horus 0.2. */
export class HorusEmulator extends GcodeEmulator {
  readonly settings: Record<number, number> = {
    1: 25,
    10: 3,
    13: 0,
    22: 0,
    100: 80 / 9,
    101: 80 / 9,
    102: 80 / 9,
    110: 180,
    120: 180,
  };
  holdsMotor = false;
  protected readonly banner = "Horus 0.2 ['$' for help]";
  protected readonly messages = {
    unlock: "['$H'|'$X' to unlock]",
    unlocked: '[Caution: Unlocked]',
    abort: 'ALARM: Abort during cycle',
    blank: 'error: EEPROM read fail. Using defaults',
  };
  protected readonly quirks = { okForEmptyLine: false, splitsLongLines: true, lateAbort: true };
  private readonly litSince = new Map<number, number>();
  /** The last M70 or M71 acts on every later line with a T word. */
  private lighting = false;

  get lasers(): number[] {
    return [0, 1].filter((laser) => Date.now() - (this.litSince.get(laser) ?? -Infinity) < LASER_LIFE_MS);
  }

  protected execute(words: Words): void {
    const codes = codesOf(words);
    if (codes.some((code) => !CODES.includes(code)) || words.some(([letter]) => !'GMXFT'.includes(letter))) {
      this.fail('unsupported');
      return;
    }
    const [x, tool] = [wordValue(words, 'X'), wordValue(words, 'T')];
    this.feed = wordValue(words, 'F') ?? this.feed;
    if (x !== undefined && this.feed === 0) {
      this.fail('feed');
      return;
    }
    for (const code of codes) this.apply(code);
    if (tool !== undefined) this.switchLaser(tool - 1);
    if (x !== undefined) this.queueMove([x], Math.min(this.feed, this.settings[110]));
    this.finishAtRest();
  }

  protected fail(error: GcodeError | 'overflow'): void {
    this.sayLines(`error: ${ERRORS[error]}`);
  }

  protected report(): string {
    const motion = this.held ? 'Queue' : 'Run';
    const position = formatPosition(this.position);
    return `<${this.locked ? 'Alarm' : this.moving ? motion : 'Idle'},MPos:${position},WPos:${position}>`;
  }

  protected describeSetting(number: number, value: number): string {
    return `$${number}=${number < 100 ? value : value.toFixed(3)} (setting ${number})`;
  }

  protected clear(): void {
    this.litSince.clear();
    this.holdsMotor = this.lighting = false;
  }

  private apply(code: string): void {
    if (code === 'G50') this.zero = this.shafts;
    else if (code === 'M0') this.held = true;
    else if (code === 'M50') this.sayLines('511');
    else if (code === 'M17' || code === 'M18') this.holdsMotor = code === 'M17';
    else if (code === 'M70' || code === 'M71') this.lighting = code === 'M71';
  }

  private switchLaser(laser: number): void {
    if (!this.lighting) this.litSince.delete(laser);
    else if (!this.lasers.includes(laser)) this.litSince.set(laser, Date.now());
  }
}
