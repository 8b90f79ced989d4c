import type { Picture } from '../../app/contract/devices.ts';
import type { DeviceSettings } from '../../app/devices/settings.ts';
import type { TaskPool } from '../../app/parallel/task.ts';
import type { Rig } from '../../app/scan/rig.ts';
import type { Board } from '../../app/scan/scan.ts';
import type { FrameSource, GrabOptions } from '../cameras/camera.ts';
import { geometryOf } from './geometry.ts';
import { photographTask } from './optics/photograph.ts';

export type VirtualSettings = DeviceSettings['virtual'];

/** What the operator is asked to put before the camera. `held` numbers the views of a board held by hand. */
export type Showing = 'object' | 'new object' | 'nothing' | { board: Board; held?: number };

export const DIM_EXPOSURE = 0.55;

/** Only rig 0 left its factory calibrated. */
export const factoryCalibration = (settings: VirtualSettings): Rig | undefined =>
  settings.seed === 0 ? geometryOf(settings).rig : undefined;

/** The operator of the virtual rig, who puts things on the disk as it stands. */
export class VirtualOperator {
  showing: Exclude<Showing, 'new object'> = 'object';
  /** Seeds each picture's noise. It outlasts a connection, since a real camera never repeats its noise. */
  shots = 0;
  private objectPlacedAt = 0;
  private boardPlacedAt = 0;

  constructor(private readonly diskAngle: () => number) {}

  /** How far what is shown has turned since it was put down. */
  get turned(): number {
    return this.diskAngle() - (typeof this.showing === 'object' ? this.boardPlacedAt : this.objectPlacedAt);
  }

  present(showing: Showing): void {
    if (showing === 'new object') this.objectPlacedAt = this.diskAngle();
    if (JSON.stringify(showing) !== JSON.stringify(this.showing)) this.boardPlacedAt = this.diskAngle();
    this.showing = showing === 'new object' ? 'object' : showing;
  }
}

export class VirtualCamera implements FrameSource {
  readonly name = 'Virtual camera';
  readonly slow = false;

  constructor(
    private readonly settings: () => VirtualSettings,
    private readonly operator: VirtualOperator,
    private readonly lasers: () => number[],
    private readonly pool: TaskPool,
  ) {}

  async grab({ dim }: GrabOptions): Promise<Picture> {
    const { seed, width, laserColour, object, onSide } = this.settings();
    const { showing, turned } = this.operator;
    const scene = {
      exhibit: showing === 'object' ? { object, onSide } : showing === 'nothing' ? undefined : showing,
      angle: turned,
      lasers: this.lasers(),
      exposure: dim ? DIM_EXPOSURE : 1,
      shot: 1000 + this.operator.shots++,
    };
    const bytes = await this.pool.run(photographTask, { build: { seed, width, laserColour }, scene });
    return { bytes, extension: 'jpg', width, height: Math.round(0.75 * width) };
  }
}
