import { type DeviceSettings, LASERS } from '../../app/devices/settings.ts';
import { throwIfCancelled } from '../../app/errors.ts';
import type { Controller } from './controller.ts';

export type Gearing = Pick<DeviceSettings, 'gearRatio' | 'reversed'>;

/** Horus darkens a laser after 255 s without a word, and only switching it off restarts the count. */
const RELIGHT_MS = 100_000;

/** The disk and its lasers, in degrees of the disk, whichever board drives them. */
export class Turntable {
  /** When each lit laser was switched on. One that may be on counts as lit. */
  private readonly litSince = new Map<number, number>();
  private readonly stepsPerDegree: number;
  private holding = false;
  private interrupted = false;

  constructor(
    readonly controller: Controller,
    { gearRatio, reversed }: Gearing,
  ) {
    this.stepsPerDegree = ((reversed ? -1 : 1) * gearRatio * controller.stepsPerTurn) / 360;
  }

  /** From where the disk was on connecting. */
  get angle(): number {
    return this.controller.steps / this.stepsPerDegree + 0;
  }

  /** The smallest turn, in degrees. */
  get resolution(): number {
    return 1 / Math.abs(this.stepsPerDegree);
  }

  get lasers(): number[] {
    return LASERS.filter((laser) => this.litSince.has(laser));
  }

  /** Goes to the nearest step of the motor. Gives whether the disk had to move. */
  async turnTo(angle: number, signal?: AbortSignal): Promise<boolean> {
    const steps = Math.round(angle * this.stepsPerDegree) + 0;
    await this.hold(true, signal);
    if (steps === this.controller.steps) return false;
    await this.guarded(() => this.controller.turnTo(steps, signal), signal);
    return true;
  }

  /** Lights exactly these. */
  async setLasers(wanted: number[], signal?: AbortSignal): Promise<void> {
    for (const [laser, since] of this.litSince) {
      if (wanted.includes(laser) && Date.now() - since < RELIGHT_MS) continue;
      await this.guarded(() => this.controller.switchLaser(laser, false, signal), signal);
      this.litSince.delete(laser);
    }
    for (const laser of wanted) {
      if (this.litSince.has(laser)) continue;
      throwIfCancelled(signal);
      this.litSince.set(laser, Date.now());
      await this.guarded(() => this.controller.switchLaser(laser, true, signal), signal);
    }
  }

  /** Lets the motor cool between jobs. */
  release(): Promise<void> {
    return this.hold(false);
  }

  /** Lasers off and motor at rest, also after a cancelled call. */
  async makeSafe(): Promise<void> {
    if (this.interrupted) {
      await this.controller.halt(this.litSince.size > 0);
      this.litSince.clear();
      this.holding = this.interrupted = false;
    }
    await this.setLasers([]);
    await this.release();
  }

  /** Runs a call to the board, and remembers if it did not end. */
  async guarded(call: () => Promise<void>, signal?: AbortSignal): Promise<void> {
    throwIfCancelled(signal);
    this.interrupted = true;
    await call();
    this.interrupted = false;
  }

  private async hold(on: boolean, signal?: AbortSignal): Promise<void> {
    if (this.holding !== on) await this.guarded(() => this.controller.holdMotor(on, signal), signal);
    this.holding = on;
  }
}
