import { Emulator, type Mechanism } from './emulator.ts';

const LINE_LENGTH = 62;
const LASER_SWITCHES: Record<string, [laser: number, on: boolean]> = {
  M19: [0, true],
  M20: [0, false],
  M21: [1, true],
  M22: [1, false],
};

/** The FabScanPi firmware: it echoes, never complains, and hears nothing while it moves. */
export class FabScanEmulator extends Emulator implements Mechanism {
  version = 'v.20240530';
  shafts = [0];
  lasers: number[] = [];
  holdsMotor = false;
  private waiting: number[] = [];
  private line = '';
  private busy = false;

  override powerUp(): void {
    this.powerDown();
  }

  override powerDown(): void {
    super.powerDown();
    this.lasers = [];
    this.waiting = [];
    this.line = '';
    this.holdsMotor = this.busy = false;
  }

  receive(bytes: Uint8Array): void {
    this.waiting.push(...bytes);
    while (!this.busy && this.waiting.length > 0) {
      const letter = String.fromCharCode(this.waiting.shift() ?? 0);
      this.say(letter);
      if (letter === '\n' || letter === '\r') this.run(this.line.split(' '));
      else this.line = (this.line + letter).slice(0, LINE_LENGTH);
    }
  }

  private get year(): number {
    return Number(this.version.slice(2, 6));
  }

  private run([code, ...words]: string[]): void {
    this.line = '';
    const number = (letter: string): number => Number(words.find((word) => word.startsWith(letter))?.slice(1) ?? 0);
    if (code in LASER_SWITCHES) {
      const [laser, on] = LASER_SWITCHES[code];
      this.lasers = [0, 1].filter((each) => (each === laser ? on : this.lasers.includes(each)));
    } else if (code === 'M04') this.lasers = [];
    else if (code === 'M17' || code === 'M18') this.holdsMotor = code === 'M17';
    else if (code === 'M200') this.sayLines(this.version);
    if ((this.year < 2018 ? ['G04'] : ['G01', 'G02']).includes(code)) this.move((number('T') << 16) >> 16, number('F'));
    else this.prompt();
  }

  /** Without a feed it never ends. */
  private move(units: number, feed: number): void {
    this.busy = true;
    if (!(feed > 0)) return;
    this.after((1000 * Math.abs(units)) / feed, () => {
      if (this.holdsMotor) this.shafts = [this.shafts[0] + Math.trunc(units / 4)];
      this.busy = false;
      this.prompt();
      this.receive(new Uint8Array());
    });
  }

  private prompt(): void {
    this.say(this.year <= 2016 ? '>' : '>\r\n');
  }
}
