import type { DeviceSettings } from '../../app/devices/settings.ts';
import type { Port } from '../serial/port.ts';

/** A turntable's board. One call at a time; each settles when the hardware has done it. */
export interface Controller {
  /** As the board names itself. */
  firmware: string;
  /** What the operator should know about its settings. */
  notes: string[];
  /** Of the motor. */
  stepsPerTurn: number;
  /** The motor's position, counted from where it was on connecting. */
  readonly steps: number;
  turnTo(steps: number, signal?: AbortSignal): Promise<void>;
  switchLaser(laser: number, on: boolean, signal?: AbortSignal): Promise<void>;
  holdMotor(on: boolean, signal?: AbortSignal): Promise<void>;
  /** After a cancelled call: stops the motor, darkens the lasers and is ready again. Unless `urgent`, it loses no step. */
  halt(urgent: boolean): Promise<void>;
  /** The best that can be sent to a board that may not be listening. */
  darkenBlindly(): void;
}

export type MotorSettings = Partial<Pick<DeviceSettings, 'stepsPerTurn' | 'layout'>>;

/** Takes over a board that has been recognised. */
export type StartController = (port: Port, firmware: string, settings: MotorSettings) => Promise<Controller>;

export const USUAL_STEPS_PER_TURN = 3200;
/** Gentle enough for fruit to stay where it was put. */
export const DEGREES_PER_SECOND = 60;
