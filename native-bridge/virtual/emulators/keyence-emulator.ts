import { Emulator } from './emulator.ts';

/** How much nearer than the middle of its range a sensor's spot is, in mm; undefined when it falls on nothing. */
export type Spot = () => number | undefined;

/** One IL amplifier behind a DL-RS1A. Its average lags: the first reply after a change lies halfway. */
export class KeyenceEmulator extends Emulator {
  /** 3 for heads up to the IL-100, fewer for longer ones. */
  decimals = 3;
  headFault = false;
  private line = '';
  private before?: number;

  constructor(
    private readonly spot: Spot,
    private readonly range: number,
  ) {
    super(0);
  }

  receive(bytes: Uint8Array): void {
    const lines = (this.line + Buffer.from(bytes).toString('latin1').replaceAll('\n', '')).split('\r');
    this.line = lines.pop() ?? '';
    for (const line of lines) this.sayLines(this.answer(line));
  }

  private answer(line: string): string {
    const [command, amplifier, number] = line.split(',');
    if (line === 'M0') return `M0,${this.value()}`;
    if (command !== 'SR') return `ER,${command.slice(0, 2)},00`;
    if (amplifier !== '00') return 'ER,SR,65';
    return number === '037' || number === '038' ? `${line},${this.value()}` : 'ER,SR,22';
  }

  private value(): string {
    const point = (digits: string): string => `${digits.slice(0, -this.decimals)}.${digits.slice(-this.decimals)}`;
    const now = this.spot();
    const { before } = this;
    this.before = now;
    if (this.headFault) return point('+EEEEE');
    if (now === undefined) return point('-99998');
    if (Math.abs(now) > this.range / 2) return point(now > 0 ? '+99999' : '-99999');
    const mean = before === undefined || Math.abs(before) > this.range / 2 ? now : (now + before) / 2;
    return point((mean < 0 ? '-' : '+') + String(Math.round(Math.abs(mean) * 10 ** this.decimals)).padStart(5, '0'));
  }
}
