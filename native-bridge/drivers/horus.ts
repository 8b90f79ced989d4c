import { InputError } from '../../app/errors.ts';
import type { Vec3 } from '../../app/geometry/vec3.ts';
import { type Controller, DEGREES_PER_SECOND, type StartController } from './controller.ts';
import { GcodeLink } from './gcode-link.ts';
import { formatTarget, RESET } from './gcode-replies.ts';

/** Horus 0.2, the Ciclop's firmware: X is in degrees, and a move's `ok` comes when it has ended. */
export const startHorus: StartController = async (port, firmware, motor): Promise<Controller> => {
  if (firmware.startsWith('Horus 0.1'))
    throw new InputError(`The board on ${port.name} runs ${firmware}, which is too old. Load Horus 0.2 on it.`);
  const link = new GcodeLink(port);
  await link.synchronise();
  // The setting is printed with three decimals; a turn is a whole number of steps.
  const ownStepsPerTurn = Math.round(360 * (await link.settings())[100]);
  const stepsPerUnit = ownStepsPerTurn / 360;
  const tolerance: Vec3 = [0.6 / stepsPerUnit, Infinity, Infinity];
  const prepare = async (): Promise<Vec3> => {
    for (const line of [`G1F${DEGREES_PER_SECOND}`, 'M70T1', 'M70T2']) await link.command(line);
    return link.position();
  };
  let position = await prepare();
  const stepsNow = (): number => Math.round(position[0] * stepsPerUnit);
  const origin = stepsNow();

  return {
    firmware,
    notes: [],
    stepsPerTurn: motor.stepsPerTurn ?? ownStepsPerTurn,
    get steps() {
      return stepsNow() - origin;
    },
    async turnTo(steps, signal) {
      const target: Vec3 = [(origin + steps) / stepsPerUnit, 0, 0];
      await link.travel([`G1X${formatTarget(target[0], stepsPerUnit)}`], position, target, tolerance, signal);
      position = target;
    },
    async switchLaser(laser, on, signal) {
      await link.command(`${on ? 'M71' : 'M70'}T${laser + 1}`, signal);
    },
    async holdMotor(on, signal) {
      await link.command(on ? 'M17' : 'M18', signal);
    },
    async halt(urgent) {
      await link.restart(urgent);
      position = await prepare();
    },
    darkenBlindly: () => port.send(RESET),
  };
};
