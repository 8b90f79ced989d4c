import type { Vec3 } from '../../app/geometry/vec3.ts';
import type { Port } from '../serial/port.ts';
import { type Controller, DEGREES_PER_SECOND, type MotorSettings, USUAL_STEPS_PER_TURN } from './controller.ts';
import { GcodeLink } from './gcode-link.ts';
import { formatTarget, RESET } from './gcode-replies.ts';

const FACTORY_STEPS_PER_UNIT = 250;
const ALWAYS_HOLD = 255;
const AXES = ['X', 'Y', 'Z'];

/**
 * Grbl 1.1, with the disk on X or as an XYZ stage. A move's `ok` only means that it is queued; that of a dwell after it
 * means that it has ended. The board's settings are read and never written.
 */
export class Grbl implements Controller {
  readonly notes: string[] = [];
  readonly stepsPerTurn: number;
  private readonly stepsPerUnit: Vec3;
  private origin: Vec3 = [0, 0, 0];
  private position: Vec3 = [0, 0, 0];

  private constructor(
    private readonly link: GcodeLink,
    readonly firmware: string,
    private readonly settings: Record<number, number>,
    motor: MotorSettings,
  ) {
    this.stepsPerUnit = [settings[100], settings[101] || settings[100], settings[102] || settings[100]];
    const untouched = settings[100] === FACTORY_STEPS_PER_UNIT;
    this.stepsPerTurn = motor.stepsPerTurn ?? (untouched ? USUAL_STEPS_PER_TURN : Math.round(360 * settings[100]));
    if (untouched && !motor.stepsPerTurn && motor.layout !== 'stage')
      this.notes.push(`$100 is at its factory value, so a turn of the motor is taken as ${this.stepsPerTurn} steps.`);
    if (settings[1] !== ALWAYS_HOLD)
      this.notes.push(`The motor is released after each move and may slip. Set $1=${ALWAYS_HOLD} to hold it.`);
  }

  static async start(port: Port, firmware: string, motor: MotorSettings): Promise<Grbl> {
    const link = new GcodeLink(port);
    await link.synchronise();
    const grbl = new Grbl(link, firmware, await link.settings(), motor);
    await grbl.prepare();
    grbl.origin = grbl.position;
    return grbl;
  }

  get steps(): number {
    return Math.round(this.place[0] * this.stepsPerUnit[0]);
  }

  /** In the axes' own units, from where they were on connecting. */
  get place(): Vec3 {
    return this.position.map((at, axis) => at - this.origin[axis]) as Vec3;
  }

  turnTo(steps: number, signal?: AbortSignal): Promise<void> {
    const unitsPerMinute = (DEGREES_PER_SECOND * this.stepsPerTurn) / (6 * this.stepsPerUnit[0]);
    return this.moveTo([steps / this.stepsPerUnit[0]], signal, unitsPerMinute);
  }

  /** Axes that are left out stay. Grbl holds each to its own top speed, whatever the feed. */
  async moveTo(place: (number | undefined)[], signal?: AbortSignal, feed = 3000): Promise<void> {
    const target: Vec3 = [...this.position];
    let words = '';
    for (const [axis, wanted] of place.entries()) {
      if (wanted === undefined) continue;
      const perUnit = this.stepsPerUnit[axis];
      target[axis] = this.origin[axis] + Math.round(wanted * perUnit) / perUnit;
      words += AXES[axis] + formatTarget(target[axis], perUnit);
    }
    const tolerance = this.stepsPerUnit.map((perUnit) => 0.75 / perUnit) as Vec3;
    await this.link.travel([`G1${words}F${Math.ceil(feed)}`, 'G4P0'], this.position, target, tolerance, signal);
    this.position = target;
  }

  /** The first laser is on the spindle output and the second on the coolant output. */
  async switchLaser(laser: number, on: boolean, signal?: AbortSignal): Promise<void> {
    const [light, darken] = laser === 0 ? [`M3S${this.settings[30] || 1000}`, 'M5'] : ['M8', 'M9'];
    await this.link.command(on ? light : darken, signal);
  }

  /** Grbl has no command for this; `$1` decides. */
  async holdMotor(): Promise<void> {}

  async halt(urgent: boolean): Promise<void> {
    await this.link.restart(urgent);
    await this.prepare();
  }

  darkenBlindly(): void {
    this.link.port.send(RESET);
  }

  private async prepare(): Promise<void> {
    // In laser mode the spindle output stays dark until the motion mode is G1.
    for (const line of ['G21G90', 'G1F100', 'M5', 'M9']) await this.link.command(line);
    this.position = await this.link.position();
  }
}
