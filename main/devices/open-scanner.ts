import type { DeviceSettings } from '../../app/devices/settings.ts';
import { InputError } from '../../app/errors.ts';
import type { TaskPool } from '../../app/parallel/task.ts';
import type { FrameSource } from '../../native-bridge/cameras/camera.ts';
import { startVc0706, VC0706_BAUD } from '../../native-bridge/cameras/vc0706.ts';
import { watchFolder } from '../../native-bridge/cameras/watched-folder.ts';
import { keyence } from '../../native-bridge/drivers/keyence.ts';
import { optoncdt } from '../../native-bridge/drivers/optoncdt.ts';
import { connectBoard } from '../../native-bridge/drivers/recognise.ts';
import type { SensorDriver } from '../../native-bridge/drivers/sensor.ts';
import { Turntable } from '../../native-bridge/drivers/turntable.ts';
import { type OpenWire, Port } from '../../native-bridge/serial/port.ts';
import { openSerialWire } from '../../native-bridge/serial/serial-wire.ts';
import { VirtualCamera, VirtualOperator } from '../../native-bridge/virtual/virtual-camera.ts';
import { VirtualRig } from '../../native-bridge/virtual/virtual-rig.ts';
import { Scanner, type ScannerParts } from './scanner.ts';

const SENSOR_DRIVERS: Record<DeviceSettings['sensor']['model'], SensorDriver> = {
  'keyence-il': keyence,
  'optoncdt-1402': optoncdt,
};

export interface Surroundings {
  /** Asked again for each virtual picture, so that the object can change without a new connection. */
  settings(): DeviceSettings;
  /** Renders the virtual camera's pictures. */
  pool: TaskPool;
  /** One that is to outlast this connection. */
  virtualRig?: VirtualRig;
  /** Only a window has one. */
  webcam?: FrameSource;
}

type OpenPort = (open: OpenWire, baud: number) => Promise<Port>;

const serial =
  (path: string): OpenWire =>
  (baud) =>
    openSerialWire(path, baud);

async function openCamera(
  { settings, pool, webcam }: Surroundings,
  table: Turntable,
  rig: VirtualRig | undefined,
  openPort: OpenPort,
): Promise<Pick<ScannerParts, 'camera' | 'operator'>> {
  const { kind, port, baud = VC0706_BAUD, folder, onTimer } = settings().camera;
  if (kind === 'vc0706') return { camera: await startVc0706(await openPort(serial(port), baud)) };
  if (kind === 'folder') return { camera: await watchFolder(folder, onTimer) };
  if (kind === 'webcam') {
    if (!webcam)
      throw new InputError('A webcam is read by the window. Run “turnstone serve”, or use a watched folder.');
    return { camera: webcam };
  }
  // Over a real board, the virtual camera shows what the board has confirmed.
  const operator = rig?.operator ?? new VirtualOperator(() => table.angle);
  const lasers = (): number[] => (rig?.board ?? table).lasers;
  return { camera: new VirtualCamera(() => settings().virtual, operator, lasers, pool), operator };
}

async function openSensor(
  { sensor }: DeviceSettings,
  rig: VirtualRig | undefined,
  openPort: OpenPort,
): Promise<Pick<ScannerParts, 'sensor' | 'operator'>> {
  const driver = SENSOR_DRIVERS[rig?.sensorModel ?? sensor.model];
  const port = await openPort(rig?.sensorCable.open ?? serial(sensor.port), sensor.baud ?? driver.baud);
  return { sensor: await driver.start(port, sensor.range), operator: rig?.operator };
}

/** Connects everything that the settings name, or nothing. */
export async function openScanner(surroundings: Surroundings, signal?: AbortSignal): Promise<Scanner> {
  const settings = surroundings.settings();
  const { layout, driver } = settings;
  const rig =
    driver === 'virtual' ? (surroundings.virtualRig ?? new VirtualRig(layout, surroundings.settings)) : undefined;
  const board = driver === 'virtual' ? { layout, driver: 'auto' as const } : { ...settings, driver };
  const { port, controller } = await connectBoard(rig?.cable.open ?? serial(settings.port), board, signal);
  const table = new Turntable(controller, rig ? { gearRatio: 1, reversed: false } : settings);
  const ports = [port];
  const openPort: OpenPort = async (open, baud) => {
    ports.push(new Port(await open(baud)));
    return ports[ports.length - 1];
  };
  try {
    const eye = await (layout === 'camera'
      ? openCamera(surroundings, table, rig, openPort)
      : openSensor(settings, rig, openPort));
    const scanner = new Scanner({ table, ports, settleMs: rig ? 0 : settings.settleMs, ...eye });
    // Describing it checks that the parts go together.
    scanner.describe();
    return scanner;
  } catch (error) {
    await Promise.all(ports.map((opened) => opened.close()));
    throw error;
  }
}
