import { median } from '../../app/geometry/statistics.ts';
import { DeviceFault } from '../serial/fault.ts';
import type { Port } from '../serial/port.ts';
import type { SensorDriver } from './sensor.ts';

const COMMANDS = { streamOn: 0x77, streamOff: 0x76, laserOn: 0x87, laserOff: 0x86, information: 0x49, output: 0x90 };
const DIGITAL = [0, 0, 0, 1];
const REPLY_END = '  \r\n';
const REPLY_MS = 1500;
const BURST_BYTES = 32;
const IN_RANGE = { first: 161, last: 16207 };

async function command(port: Port, code: number, data: number[] = [], signal?: AbortSignal): Promise<string> {
  let heard = false;
  for (let attempt = 0; attempt < 3; attempt++) {
    port.flush();
    port.send([...Buffer.from('+++\rILD1'), 0x20, code, 0, 2 + data.length / 4, ...data]);
    // In the stream every other byte has its top bit set, so it cannot imitate these marks.
    const start = await port.readThrough('ILD1', REPLY_MS, signal);
    const reply = start && (await port.readThrough(REPLY_END, REPLY_MS, signal));
    if (reply?.[0] === 0xa0 && reply[1] === code) return reply.toString('latin1', 4);
    if (reply?.[0] === 0xe0 && attempt > 0)
      throw new DeviceFault('refused', `The optoNCDT on ${port.name} refused a command.`, 'Check that it is a 1402.');
    heard ||= start !== undefined || port.flush().length > 0;
  }
  throw heard ? garbled(port) : new DeviceFault('silence', `No optoNCDT answers on ${port.name}.`);
}

const garbled = (port: Port): DeviceFault =>
  new DeviceFault('noise', `The replies of the optoNCDT on ${port.name} are garbled.`);

/** Seven bits in each of two bytes, of which only the first has its top bit set. */
function valuesIn(bytes: Uint8Array): number[] {
  const values: number[] = [];
  for (let i = 0; i + 1 < bytes.length; i++) {
    if (bytes[i] & 0x80 && !(bytes[i + 1] & 0x80)) values.push(((bytes[i] & 0x7f) << 7) | bytes[i + 1]);
  }
  return values;
}

/** The value that most of a burst agrees on, if it is a distance. */
function consensus(values: number[]): number | undefined {
  const middle = median(values);
  const near = values.filter((value) => Math.abs(value - middle) <= 40);
  if (near.length <= values.length / 2 || middle < IN_RANGE.first || middle > IN_RANGE.last) return undefined;
  return middle;
}

/** Micro-Epsilon optoNCDT 1402. Its stream is started anew for each reading, so no value is older than the request. */
export const optoncdt: SensorDriver = {
  baud: 115200,
  async start(port, givenRange) {
    await command(port, COMMANDS.streamOff);
    await command(port, COMMANDS.output, DIGITAL);
    const told = async (): Promise<number> =>
      Number(/range\D{0,12}(\d+(?:\.\d+)?)/i.exec(await command(port, COMMANDS.information))?.[1]) || givenRange;
    const range = await told();
    if (range !== (await told())) throw garbled(port);
    return {
      name: 'optoNCDT 1402',
      range,
      async read(signal) {
        await command(port, COMMANDS.streamOn, [], signal);
        const burst = await port.read(BURST_BYTES, REPLY_MS, signal);
        await command(port, COMMANDS.streamOff, [], signal);
        const values = valuesIn(burst ?? new Uint8Array());
        if (values.length < BURST_BYTES / 4) throw garbled(port);
        const value = consensus(values);
        return value === undefined ? undefined : (0.5 - ((value * 1.02) / 16368 - 0.01)) * range;
      },
      async beam(on) {
        await command(port, COMMANDS.streamOff);
        await command(port, on ? COMMANDS.laserOn : COMMANDS.laserOff);
      },
    };
  },
};
