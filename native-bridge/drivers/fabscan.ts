import { throwIfCancelled } from '../../app/errors.ts';
import { clamp } from '../../app/geometry/statistics.ts';
import { DeviceFault } from '../serial/fault.ts';
import type { Port } from '../serial/port.ts';
import { type Controller, type StartController, USUAL_STEPS_PER_TURN } from './controller.ts';

const UNITS_PER_STEP = 4;
const UNITS_PER_SECOND = 1600;
/** A move cannot be interrupted, so a long one goes in pieces, between which it can be stopped. */
const LONGEST_MOVE_STEPS = 400;
const REPLY_MS = 3000;
const PROBE_MS = 700;
const LASER_COMMANDS = [
  { on: 'M19', off: 'M20' },
  { on: 'M21', off: 'M22' },
];

/** The version of a FabScanPi board, if that is what answers. */
export async function askFabScanVersion(port: Port): Promise<string | undefined> {
  port.flush();
  port.send('\nM200\n');
  if (!(await port.readThrough('M200', PROBE_MS))) return undefined;
  const version = /v\.?\d{8}/.exec((await port.readThrough('>', PROBE_MS))?.toString('latin1') ?? '');
  return version ? `FabScanPi ${version[0]}` : undefined;
}

/** The firmware reports neither errors nor its position. Its echo is the only proof of what it was told. */
async function wasEchoed(port: Port, line: string, ms: number): Promise<boolean> {
  port.flush();
  port.send(`${line}\n`);
  const reply = await port.readThrough('>', ms);
  if (!reply && port.flush().toString('latin1').trim().length <= line.length)
    throw new DeviceFault('silence', `The board on ${port.name} stopped answering.`);
  return reply?.toString('latin1').replace(/\s+>$/, '').trimStart() === line;
}

export const startFabScan: StartController = async (port, firmware, motor): Promise<Controller> => {
  const garbled = (): DeviceFault => new DeviceFault('noise', `The replies of the board on ${port.name} are garbled.`);
  const set = async (line: string): Promise<void> => {
    for (let attempt = 0; attempt < 3; attempt++) if (await wasEchoed(port, line, REPLY_MS)) return;
    throw garbled();
  };
  const darken = async (): Promise<void> => {
    for (const { off } of LASER_COMMANDS) await set(off);
  };
  const old = Number(/\d{4}/.exec(firmware)?.[0]) < 2018;
  let position = 0;
  await darken();

  return {
    firmware,
    notes: old ? ['This firmware is old and may count steps differently. Check that 360° is one turn.'] : [],
    stepsPerTurn: motor.stepsPerTurn ?? USUAL_STEPS_PER_TURN,
    get steps() {
      return position;
    },
    async turnTo(steps, signal) {
      while (position !== steps) {
        throwIfCancelled(signal);
        // A restart is silent and switches the motor off, after which moves would still be acknowledged.
        await set('M17');
        const move = clamp(steps - position, -LONGEST_MOVE_STEPS, LONGEST_MOVE_STEPS);
        const line = `${old ? 'G04' : 'G02'} T${UNITS_PER_STEP * move} F${UNITS_PER_SECOND}`;
        const slowest = (4000 * UNITS_PER_STEP * Math.abs(move)) / UNITS_PER_SECOND;
        // A move is relative, so it is never repeated.
        if (!(await wasEchoed(port, line, REPLY_MS + slowest))) throw garbled();
        position += move;
      }
    },
    switchLaser: (laser, on) => set(LASER_COMMANDS[laser][on ? 'on' : 'off']),
    holdMotor: (on) => set(on ? 'M17' : 'M18'),
    async halt() {
      await darken();
      await set('M18');
    },
    darkenBlindly: () => port.send('\nM20\nM22\nM18\n'),
  };
};
