import type { DeviceSettings } from '../../app/devices/settings.ts';
import { seededRandom } from '../../app/geometry/random.ts';
import { invert, rotate, rotationAboutZ, transformPoint } from '../../app/geometry/rigid.ts';
import { scale } from '../../app/geometry/vec3.ts';
import { Cable } from './cable.ts';
import type { GcodeEmulator } from './emulators/gcode-emulator.ts';
import { GrblEmulator } from './emulators/grbl-emulator.ts';
import { HorusEmulator } from './emulators/horus-emulator.ts';
import { KeyenceEmulator } from './emulators/keyence-emulator.ts';
import { OptoNcdtEmulator } from './emulators/optoncdt-emulator.ts';
import { reliefHeight } from './relief.ts';
import { castRay, SHAPES } from './shapes.ts';
import { objectFromShape } from './specimen.ts';
import { VirtualOperator } from './virtual-camera.ts';

const STEPS_PER_TURN = 3200;
/** Faster than a real disk, and slow enough to be stopped in mid-move. */
const DISK_PACE = 0.1;
const STAGE_SENSOR_RANGE = 10;
const SENSOR_NOISE = 0.006;
const SENSOR_DISTANCE = 150;

/**
 * The hardware of the virtual rig: emulators at the far end of cables. It outlasts a connection, as a real one does.
 * With a camera it is a Ciclop; with a distance sensor, a Grbl machine.
 */
export class VirtualRig {
  readonly board: GcodeEmulator;
  readonly cable: Cable;
  readonly sensorCable: Cable;
  readonly sensorModel: DeviceSettings['sensor']['model'];
  readonly operator = new VirtualOperator(() => this.diskAngle());
  private readonly random = seededRandom(4);

  constructor(
    readonly layout: DeviceSettings['layout'],
    private readonly settings: () => DeviceSettings,
  ) {
    this.board = layout === 'camera' ? new HorusEmulator(DISK_PACE) : new GrblEmulator(0);
    if (layout !== 'camera') this.board.settings[1] = 255;
    if (layout === 'sensor') this.board.settings[100] = STEPS_PER_TURN / 360;
    this.cable = new Cable('the virtual rig', this.board);
    this.sensorModel = layout === 'stage' ? 'optoncdt-1402' : 'keyence-il';
    const sensor =
      layout === 'stage'
        ? new OptoNcdtEmulator(() => this.noisy(this.spotOnPanel()), STAGE_SENSOR_RANGE)
        : new KeyenceEmulator(() => this.noisy(this.spotOnObject()), settings().sensor.range);
    this.sensorCable = new Cable('the virtual sensor', sensor);
  }

  /** Each stop of the disk has its own error, as with a badly cut gear. */
  private diskAngle(): number {
    const [steps] = this.board.shafts;
    const { angleError, seed } = this.settings().virtual;
    const error = steps === 0 ? 0 : angleError * seededRandom(7919 * steps + seed).gaussian();
    return (360 * steps) / STEPS_PER_TURN + error;
  }

  private millimetres(axis: number): number {
    return this.board.shafts[axis] / this.board.settings[100 + axis];
  }

  private noisy(distance: number | undefined): number | undefined {
    return distance === undefined ? undefined : distance + SENSOR_NOISE * this.random.gaussian();
  }

  private spotOnPanel(): number | undefined {
    const height = reliefHeight(this.millimetres(0), this.millimetres(1));
    return height === undefined ? undefined : height - this.millimetres(2);
  }

  /** The sensor looks at the disk's axis from along x. */
  private spotOnObject(): number | undefined {
    const { virtual, sensor } = this.settings();
    const shapeFromObject = invert(objectFromShape(virtual));
    const outward = rotate(rotationAboutZ(-this.operator.turned), [1, 0, 0]);
    const [x, y] = scale(outward, SENSOR_DISTANCE);
    const head = transformPoint(shapeFromObject, [x, y, this.millimetres(2)]);
    const beam = rotate(shapeFromObject.rotation, scale(outward, -1));
    const distance = castRay(SHAPES[virtual.object].field, head, beam, 0, 2 * SENSOR_DISTANCE);
    return distance === Infinity ? undefined : SENSOR_DISTANCE - distance - sensor.axisDistance;
  }
}
