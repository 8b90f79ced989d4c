import { Emulator } from './emulator.ts';

/** A VC0706 that was left frozen, with motion detection on. `expose` gives the JPEG of what it sees. */
export class Vc0706Emulator extends Emulator {
  private heard: number[] = [];
  private frozen?: Uint8Array;
  private reportsMotion = true;

  constructor(private readonly expose: () => Uint8Array) {
    super();
  }

  override powerUp(): void {
    this.frozen = this.expose();
    this.sayLines('VC0703 1.00', 'Init end');
  }

  receive(bytes: Uint8Array): void {
    this.heard.push(...bytes);
    while (this.heard.length >= 4) {
      if (this.heard[0] !== 0x56) this.heard.shift();
      else if (this.heard.length < 4 + this.heard[3]) return;
      else {
        const request = Buffer.from(this.heard.splice(0, 4 + this.heard[3]));
        if (this.reportsMotion) this.say([0x76, 0, 0x39, 0]);
        this.run(request[2], request.subarray(4));
      }
    }
  }

  private run(code: number, data: Buffer): void {
    const reply = (body: Iterable<number> = [], status = 0): void =>
      this.say([0x76, 0, code, status, [...body].length, ...body]);
    const length = this.frozen?.length ?? 0;
    if (code === 0x11) reply(Buffer.from('VC0703 1.00'));
    else if (code === 0x34) reply([0, length >> 16, (length >> 8) & 255, length & 255]);
    else if (code === 0x36) {
      if (data[0] === 3) this.frozen = undefined;
      else if (data[0] === 2 || !this.frozen) this.frozen = this.expose();
      reply();
    } else if (code === 0x37) {
      this.reportsMotion = data[0] !== 0;
      reply();
    } else if (code === 0x32 && this.frozen && data.length === 12) {
      const [offset, count] = [data.readUInt32BE(2), data.readUInt32BE(6)];
      const chunk = new Uint8Array(Math.min(count, 1 << 16));
      chunk.set(this.frozen.subarray(offset, offset + chunk.length));
      reply();
      this.say(chunk);
      reply();
    } else reply([], 1);
  }
}
