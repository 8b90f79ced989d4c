import { DeviceFault } from '../serial/fault.ts';
import type { Port } from '../serial/port.ts';
import type { SensorDriver } from './sensor.ts';

/** The internal measurement; the judged value, 037, may be held. */
const REQUEST = 'SR,00,038';
const REPLY_MS = 1500;
const MOST_REQUESTS = 12;

type Reply = number | 'no reading' | 'garbled';

function parseReply(line: string, port: Port): Reply {
  const refusal = /^ER,SR,(\d\d)$/.exec(line);
  if (refusal) {
    const advice = 'Check the line settings of the DL-RS1A and that an amplifier is joined to it.';
    throw new DeviceFault('refused', `The Keyence unit on ${port.name} answered with error ${refusal[1]}.`, advice);
  }
  const value = line.startsWith(`${REQUEST},`) ? line.slice(REQUEST.length + 1) : '';
  if (value.length !== 7 || !/^[+-](\d{2,4}\.\d+|E+\.E+)$/.test(value)) return 'garbled';
  if (value.includes('E'))
    throw new DeviceFault('alarm', `The Keyence amplifier on ${port.name} reports a fault.`, "Check the head's cable.");
  // The point shifts with the head, so the codes are known by their digits.
  return /^.9999[89]$/.test(value.replace('.', '')) ? 'no reading' : Number(value);
}

/** Keyence IL series through a DL-RS1A. */
export const keyence: SensorDriver = {
  baud: 9600,
  async start(port, range) {
    const ask = async (signal?: AbortSignal): Promise<Reply> => {
      port.flush();
      port.send(`${REQUEST}\r\n`);
      const line = await port.line(REPLY_MS, signal);
      if (line !== undefined) return parseReply(line, port);
      if (port.flush().length > 0) return 'garbled';
      throw new DeviceFault('silence', `No Keyence unit answers on ${port.name}.`);
    };
    // Two replies in a row must agree: then the amplifier's average has settled, and neither was damaged.
    const read = async (signal?: AbortSignal): Promise<number | undefined> => {
      let before: Reply = 'garbled';
      let understood = 0;
      for (let request = 0; request < MOST_REQUESTS; request++) {
        const reply = await ask(signal);
        if (reply === 'no reading' && before === reply) return undefined;
        if (typeof reply === 'number' && typeof before === 'number' && Math.abs(reply - before) <= range / 1000)
          return (reply + before) / 2;
        if (reply !== 'garbled') understood++;
        before = reply;
      }
      if (understood > MOST_REQUESTS / 2) return undefined;
      throw new DeviceFault('noise', `The replies of the Keyence unit on ${port.name} are garbled.`);
    };
    await read();
    return { name: 'Keyence IL', range, read, beam: async () => {} };
  },
};
