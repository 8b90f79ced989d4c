import { FIRMWARES, type Firmware } from '../../app/devices/settings.ts';
import { InputError, throwIfCancelled } from '../../app/errors.ts';
import { DeviceFault } from '../serial/fault.ts';
import { type OpenWire, Port } from '../serial/port.ts';
import type { Controller, MotorSettings, StartController } from './controller.ts';
import { askFabScanVersion, startFabScan } from './fabscan.ts';
import { parseBanner, RESET } from './gcode-replies.ts';
import { Grbl } from './grbl.ts';
import { startHorus } from './horus.ts';

/** Each firmware's driver, and the baud rates of its builds, the usual one first. */
const CONTROLLERS: Record<Firmware, { start: StartController; bauds: number[] }> = {
  horus: { start: startHorus, bauds: [115200, 19200] },
  grbl: { start: Grbl.start, bauds: [115200] },
  fabscan: { start: startFabScan, bauds: [115200, 57600, 14400] },
};

const BOOTLOADER_MS = 2500;
/** A board that is reset in mid-move takes half a second to come back. */
const BANNER_MS = 1500;

interface Identity {
  driver: Firmware;
  firmware: string;
}

async function awaitBanner(port: Port, ms: number, signal?: AbortSignal): Promise<Identity | undefined> {
  for await (const line of port.linesFor(ms, signal)) {
    const banner = parseBanner(line);
    if (banner) return banner;
  }
  return undefined;
}

async function identify(port: Port, expectFabScan: boolean, signal?: AbortSignal): Promise<Identity | undefined> {
  const byReset = (): Promise<Identity | undefined> => {
    port.send(RESET);
    return awaitBanner(port, BANNER_MS, signal);
  };
  const byVersion = async (): Promise<Identity | undefined> => {
    const firmware = await askFabScanVersion(port);
    return firmware ? { driver: 'fabscan', firmware } : undefined;
  };
  const [likely, other] = expectFabScan ? [byVersion, byReset] : [byReset, byVersion];
  let identity = port.wire.mayRestartBoard ? await awaitBanner(port, BOOTLOADER_MS, signal) : undefined;
  for (const ask of [likely, other, likely]) {
    throwIfCancelled(signal);
    identity ??= await ask();
  }
  return identity;
}

export interface BoardSettings extends MotorSettings {
  driver: Firmware | 'auto';
  baud?: number;
}

/** Opens a port, finds out which firmware answers on it, and starts that one's driver. */
export async function connectBoard(
  open: OpenWire,
  settings: BoardSettings,
  signal?: AbortSignal,
): Promise<{ port: Port; driver: Firmware; controller: Controller }> {
  const { driver: wanted } = settings;
  const candidates = wanted === 'auto' ? Object.values(CONTROLLERS) : [CONTROLLERS[wanted]];
  let name = '';
  for (const baud of settings.baud ? [settings.baud] : new Set(candidates.flatMap(({ bauds }) => bauds))) {
    const port = new Port(await open(baud));
    name = port.name;
    try {
      const identity = await identify(port, wanted === 'fabscan', signal);
      if (identity) {
        const { driver, firmware } = identity;
        if (wanted !== 'auto' && wanted !== driver)
          throw new InputError(
            `The board on ${name} runs ${firmware}, not ${FIRMWARES[wanted]}. Choose the driver ${driver}.`,
          );
        return { port, driver, controller: await CONTROLLERS[driver].start(port, firmware, settings) };
      }
    } catch (error) {
      await port.close();
      throw error;
    }
    await port.close();
  }
  throw new DeviceFault('silence', `No ${wanted === 'auto' ? 'known' : FIRMWARES[wanted]} board answers on ${name}.`);
}
