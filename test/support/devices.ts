import { vi } from 'vitest';
import { seededRandom } from '../../app/geometry/random.ts';
import { connectBoard } from '../../native-bridge/drivers/recognise.ts';
import { Turntable } from '../../native-bridge/drivers/turntable.ts';
import { Cable } from '../../native-bridge/virtual/cable.ts';
import { FabScanEmulator } from '../../native-bridge/virtual/emulators/fabscan-emulator.ts';
import { GrblEmulator } from '../../native-bridge/virtual/emulators/grbl-emulator.ts';
import { HorusEmulator } from '../../native-bridge/virtual/emulators/horus-emulator.ts';

export const BOARDS = { horus: HorusEmulator, grbl: GrblEmulator, fabscan: FabScanEmulator };

/** Runs fake time until the promise settles. Ten minutes of it are a hang. */
export async function inFakeTime(promise) {
  let settled = false;
  const mark = () => {
    settled = true;
  };
  promise.then(mark, mark);
  for (let ms = 0; !settled; ms += 250) {
    if (ms > 600_000) throw new Error('It hangs.');
    await vi.advanceTimersByTimeAsync(250);
  }
  return promise;
}

/** A cable whose `line.toHost` and `line.toDevice` may change the bytes on their way. */
export function tappedCable(device) {
  const cable = new Cable('test port', device);
  const line = { toHost: (bytes) => bytes, toDevice: (bytes) => bytes, sent: '' };
  const open = async (baud) => {
    const wire = await cable.open(baud);
    return {
      ...wire,
      write(bytes) {
        line.sent += Buffer.from(bytes).toString('latin1');
        wire.write(line.toDevice(bytes));
      },
      listen: (receive, lost) => wire.listen((bytes) => receive(line.toHost(bytes)), lost),
    };
  };
  return { cable, line, open };
}

/** Drops, changes or adds a byte with this chance for each. */
export function damaging(seed, chance) {
  const random = seededRandom(seed);
  const spoil = (byte) => [[], [byte ^ (1 << random.below(8))], [byte, random.below(256)]][random.below(3)];
  return (bytes) => Uint8Array.from([...bytes].flatMap((byte) => (random.uniform() < chance ? spoil(byte) : [byte])));
}

/** Needs fake timers. */
export async function connectTable(board, settings = {}) {
  const tap = tappedCable(board);
  const all = { driver: 'auto', gearRatio: 1, reversed: false, ...settings };
  const connection = await inFakeTime(connectBoard(tap.open, all));
  return { ...tap, ...connection, table: new Turntable(connection.controller, all) };
}
