import { setTimeout as wait } from 'node:timers/promises';
import type { Connection, Picture } from '../../app/contract/devices.ts';
import { InputError, throwIfCancelled } from '../../app/errors.ts';
import type { FrameSource } from '../../native-bridge/cameras/camera.ts';
import { Grbl } from '../../native-bridge/drivers/grbl.ts';
import type { DistanceSensor } from '../../native-bridge/drivers/sensor.ts';
import type { Turntable } from '../../native-bridge/drivers/turntable.ts';
import { DeviceFault } from '../../native-bridge/serial/fault.ts';
import type { Port } from '../../native-bridge/serial/port.ts';
import type { Showing } from '../../native-bridge/virtual/virtual-camera.ts';

export interface ScannerParts {
  table: Turntable;
  camera?: FrameSource;
  sensor?: DistanceSensor;
  /** Where no person is needed to put things on the disk. */
  operator?: { present(showing: Showing): void };
  ports: Port[];
  settleMs: number;
}

/** The connected hardware. Use it inside `run`, which cancels its calls and leaves it safe. */
export class Scanner {
  /** Why it was closed, if not by us. */
  fault?: DeviceFault;
  closed = false;
  /** The scan whose angle 0 is this scanner's. */
  zeroedFor?: string;
  /** Where the Z axis was when that scan began. */
  startHeight = 0;
  onPicture?: (picture: Picture) => void;
  private origin = 0;
  private signal?: AbortSignal;
  private beaming = false;

  constructor(private readonly parts: ScannerParts) {}

  /** Settles when any of its cables is lost. */
  get lost(): Promise<DeviceFault> {
    return Promise.race(this.parts.ports.map((port) => port.lost));
  }

  get angle(): number {
    return Number((this.parts.table.angle - this.origin).toFixed(6)) + 0;
  }

  /** The smallest turn of the disk, in degrees. */
  get resolution(): number {
    return this.parts.table.resolution;
  }

  get slowCamera(): boolean {
    return this.parts.camera?.slow ?? false;
  }

  get sensorRange(): number {
    return this.sensor.range;
  }

  /** Of the Grbl machine's axes, in mm from where they were on connecting. */
  get place(): number[] {
    return this.machine.place;
  }

  describe(): Connection {
    const { table, camera, sensor } = this.parts;
    const { firmware, notes } = table.controller;
    const devices = { firmware, notes, camera: camera?.name, slowCamera: this.slowCamera, sensor: sensor?.name };
    return { ...devices, angle: this.angle, lasers: table.lasers, place: sensor && this.place };
  }

  /** Calls the disk's present position `angle`. */
  zero(angle = 0): void {
    this.origin = this.parts.table.angle - angle;
    this.zeroedFor = undefined;
  }

  /** Settles when the disk has. Gives the angle reached, which is a whole number of motor steps. */
  async turnTo(angle: number): Promise<number> {
    if (await this.parts.table.turnTo(this.origin + angle, this.signal)) await this.settle();
    return this.angle;
  }

  /** Moves the Grbl machine's axes, in mm. Those left out stay. */
  async shiftTo(place: (number | undefined)[]): Promise<void> {
    await this.parts.table.guarded(() => this.machine.moveTo(place, this.signal), this.signal);
    await this.settle();
  }

  /** Lights exactly these. */
  setLasers(lasers: number[]): Promise<void> {
    return this.parts.table.setLasers(lasers, this.signal);
  }

  /** A picture exposed after every move and switch before it. `dim` asks for the exposure that suits stripes. */
  async grab({ dim = false } = {}): Promise<Picture> {
    if (!this.parts.camera) throw new InputError('This rig has no camera. Choose one in the Connect step.');
    throwIfCancelled(this.signal);
    const picture = await this.parts.camera.grab({ dim, signal: this.signal });
    throwIfCancelled(this.signal);
    this.onPicture?.(picture);
    return picture;
  }

  /** How much nearer than the middle of the sensor's range the surface is; undefined for no reading. */
  async read(): Promise<number | undefined> {
    if (!this.beaming) {
      this.beaming = true;
      await this.sensor.beam(true);
    }
    return this.sensor.read(this.signal);
  }

  /** Gives true when that is done, as on the virtual rig, and false when a person has to do it. */
  present(showing: Showing): boolean {
    this.parts.operator?.present(showing);
    return this.parts.operator !== undefined;
  }

  /** However the work ends, the lasers are off afterwards, unless it succeeded and `leaveLit` is set. */
  async run<T>(signal: AbortSignal | undefined, work: () => Promise<T>, leaveLit = false): Promise<T> {
    this.signal = signal;
    try {
      const result = await work();
      throwIfCancelled(signal);
      await (leaveLit ? this.parts.table.release() : this.makeSafe());
      return result;
    } catch (error) {
      if (error instanceof DeviceFault && error.kind !== 'camera') await this.abandon(error);
      else await this.makeSafe().catch((fault: DeviceFault) => this.abandon(fault));
      throw this.fault ?? error;
    }
  }

  async close(): Promise<void> {
    if (this.closed) return;
    await this.makeSafe().catch(() => this.parts.table.controller.darkenBlindly());
    await this.closePorts();
  }

  /** After a fault nothing that the board says can be trusted. */
  async abandon(fault: DeviceFault): Promise<void> {
    if (this.closed) return;
    const { table } = this.parts;
    if (table.lasers.length > 0 && fault.kind !== 'reset')
      fault.message += " If a laser is still lit, switch off the scanner's power.";
    this.fault = fault;
    table.controller.darkenBlindly();
    if (this.beaming) await this.sensor.beam(false).catch(() => {});
    await this.closePorts();
  }

  private async makeSafe(): Promise<void> {
    await this.parts.table.makeSafe();
    if (this.beaming) await this.sensor.beam(false);
    this.beaming = false;
  }

  private async closePorts(): Promise<void> {
    this.closed = true;
    await Promise.all(this.parts.ports.map((port) => port.close()));
  }

  private async settle(): Promise<void> {
    // The wait rejects only when it is aborted.
    if (this.parts.settleMs > 0) await wait(this.parts.settleMs, undefined, { signal: this.signal }).catch(() => {});
    throwIfCancelled(this.signal);
  }

  private get sensor(): DistanceSensor {
    if (!this.parts.sensor) throw new InputError('This rig has no distance sensor. Choose one in the Connect step.');
    return this.parts.sensor;
  }

  private get machine(): Grbl {
    const { controller } = this.parts.table;
    if (controller instanceof Grbl) return controller;
    throw new InputError(`${controller.firmware} has only the disk's axis. A distance sensor needs a Grbl board.`);
  }
}
