import { Emulator } from './emulator.ts';
import type { Spot } from './keyence-emulator.ts';

const HEADER = Buffer.from('+++\rILD1');
const ERRORS = { noObject: 16370, tooNear: 16372, tooFar: 16374, laserOff: 16378 };
const VALUES_PER_BURST = 20;
const BURST_MS = 14;

/** An optoNCDT 1402 as it is shipped: set to analogue output, and so silent. */
export class OptoNcdtEmulator extends Emulator {
  beam = true;
  private digital = false;
  private streaming = true;
  private heard = Buffer.alloc(0);

  constructor(
    private readonly spot: Spot,
    private readonly range: number,
  ) {
    super();
  }

  receive(bytes: Uint8Array): void {
    this.heard = Buffer.concat([this.heard, bytes]);
    for (let at = this.heard.indexOf(HEADER); at >= 0; at = this.heard.indexOf(HEADER)) {
      const request = this.heard.subarray(at + HEADER.length);
      const length = request.length < 4 ? Infinity : 4 * Math.min(2, Math.max(1, request[3] - 1));
      if (request.length < length) return;
      this.heard = request.subarray(length);
      this.run(request[1], request[length - 1]);
    }
  }

  private run(code: number, argument: number): void {
    let known = true;
    if (code === 0x77 || code === 0x76) this.streaming = code === 0x77;
    else if (code === 0x87 || code === 0x86) this.beam = code === 0x87;
    else if (code === 0x90) this.digital = argument === 1;
    else known = code === 0x49;
    const text = code === 0x49 ? `ILD 1402\r\nrange: ${this.range}`.padEnd(24) : '';
    const body = known ? Buffer.from(text) : [0, 0, 0, 1];
    this.say([...Buffer.from('ILD1'), known ? 0xa0 : 0xe0, code, 0, 2 + body.length / 4, ...body, 32, 32, 13, 10]);
    this.cancelTimers();
    this.stream();
  }

  private stream(): void {
    if (!this.digital || !this.streaming) return;
    const values = Array.from({ length: VALUES_PER_BURST }, () => this.value());
    this.say(values.flatMap((value) => [0x80 | (value >> 7), value & 0x7f]));
    this.after(BURST_MS, () => this.stream());
  }

  private value(): number {
    const nearer = this.spot();
    if (!this.beam) return ERRORS.laserOff;
    if (nearer === undefined) return ERRORS.noObject;
    if (Math.abs(nearer) > this.range / 2) return nearer > 0 ? ERRORS.tooNear : ERRORS.tooFar;
    return Math.round(((0.51 - nearer / this.range) * 16368) / 1.02);
  }
}
