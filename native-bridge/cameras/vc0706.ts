import type { Picture } from '../../app/contract/devices.ts';
import { DeviceFault } from '../serial/fault.ts';
import type { Port } from '../serial/port.ts';
import { type FrameSource, wholePicture } from './camera.ts';

export const VC0706_BAUD = 38400;

const COMMANDS = { version: 0x11, read: 0x32, length: 0x34, frame: 0x36, motion: 0x37 };
const FRAME = { freeze: 0, step: 2, resume: 3 };
const REPLY_MS = 1500;
const CHUNK_BYTES = 1024;
const TRAILER_BYTES = 5;
const LARGEST_PICTURE = 1 << 20;
const ATTEMPTS = 3;

const bigEndian = (value: number): number[] => [24, 16, 8, 0].map((shift) => (value >>> shift) & 255);

class Vc0706 implements FrameSource {
  readonly name = 'VC0706';
  readonly slow = true;

  constructor(private readonly port: Port) {}

  async start(): Promise<void> {
    await this.retried(async () => {
      await this.command(COMMANDS.version, []);
      await this.command(COMMANDS.motion, [0]);
    });
  }

  grab({ signal }: { signal?: AbortSignal }): Promise<Picture> {
    return this.retried(async () => {
      // A frozen camera gives its old picture again, and a running one a frame that may have begun before now.
      for (const action of [FRAME.resume, FRAME.freeze, FRAME.step])
        await this.command(COMMANDS.frame, [action], signal);
      const reply = await this.command(COMMANDS.length, [0], signal);
      const length = reply.length === 4 ? reply.readUInt32BE() : 0;
      if (length === 0 || length > LARGEST_PICTURE) throw this.garbled();
      const chunks: Buffer[] = [];
      for (let offset = 0; offset < length; offset += CHUNK_BYTES)
        chunks.push(await this.readChunk(offset, Math.min(CHUNK_BYTES, length - offset), signal));
      await this.command(COMMANDS.frame, [FRAME.resume], signal);
      const picture = wholePicture(new Uint8Array(Buffer.concat(chunks)));
      if (!picture) throw this.garbled();
      return picture;
    });
  }

  /** Image bytes can look like a header, so they are counted; the trailer proves that none was lost. */
  private async readChunk(offset: number, count: number, signal?: AbortSignal): Promise<Buffer> {
    const padded = 4 * Math.ceil(count / 4);
    await this.command(COMMANDS.read, [0, 0x0a, ...bigEndian(offset), ...bigEndian(padded), 0, 0x0a], signal);
    const data = await this.port.read(padded + TRAILER_BYTES, 2 * REPLY_MS, signal);
    if (data?.[padded] !== 0x76 || data[padded + 2] !== COMMANDS.read) throw this.garbled();
    return data.subarray(0, count);
  }

  private async command(code: number, data: number[], signal?: AbortSignal): Promise<Buffer> {
    const { port } = this;
    port.flush();
    port.send([0x56, 0, code, data.length, ...data]);
    // Reading through the header's start passes over start-up text and unasked reports of motion.
    if (!(await port.readThrough(String.fromCharCode(0x76, 0, code), REPLY_MS, signal)))
      throw port.flush().length > 0 ? this.garbled() : new DeviceFault('silence', `No VC0706 answers on ${port.name}.`);
    const header = await port.read(2, REPLY_MS, signal);
    const reply = header?.[0] === 0 && (await port.read(header[1], REPLY_MS, signal));
    if (!reply) throw this.garbled();
    return reply;
  }

  private async retried<T>(work: () => Promise<T>): Promise<T> {
    for (let attempt = 1; ; attempt++) {
      try {
        return await work();
      } catch (error) {
        if (attempt === ATTEMPTS || !(error instanceof DeviceFault) || error.kind === 'unplugged') throw error;
      }
    }
  }

  private garbled(): DeviceFault {
    return new DeviceFault('noise', `The replies of the camera on ${this.port.name} are garbled.`);
  }
}

export async function startVc0706(port: Port): Promise<FrameSource> {
  const camera = new Vc0706(port);
  await camera.start();
  return camera;
}
