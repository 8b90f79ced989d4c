import { existsSync } from 'node:fs';
import { z } from 'zod';
import type { DeviceStatus } from '../../app/contract/devices.ts';
import { type DeviceSettings, settingsSchema } from '../../app/devices/settings.ts';
import { type Rig, rigSchema } from '../../app/scan/rig.ts';
import { factoryCalibration } from '../../native-bridge/virtual/virtual-camera.ts';
import { readStoredIfThere } from '../files/read-stored.ts';
import { writeJson } from '../files/write-atomic.ts';

const SETTINGS = 'devices.json';
const settingsFileSchema = settingsSchema.extend({ format: z.literal('turnstone-devices'), version: z.literal(1) });

/** The remembered devices and their calibrations, in the station's own files. */
export class StoredSetup {
  constructor(private readonly pathOf: (file: string) => string) {}

  async settings(): Promise<DeviceSettings> {
    return settingsSchema.parse((await readStoredIfThere(this.pathOf(SETTINGS), settingsFileSchema)) ?? {});
  }

  /** Reads first, so that a newer Turnstone's file, or one that needs mending, is not written over. */
  async saveSettings(settings: DeviceSettings): Promise<void> {
    await this.settings();
    await writeJson(this.pathOf(SETTINGS), { format: 'turnstone-devices', version: 1, ...settings });
  }

  calibration(settings: DeviceSettings): DeviceStatus['calibration'] {
    if (existsSync(this.rigPath(settings))) return 'saved';
    return settings.camera.kind === 'virtual' && factoryCalibration(settings.virtual) ? 'factory' : 'none';
  }

  async rig(settings: DeviceSettings): Promise<Rig | undefined> {
    if (this.calibration(settings) === 'factory') return factoryCalibration(settings.virtual);
    return readStoredIfThere(this.rigPath(settings), rigSchema);
  }

  async saveRig(settings: DeviceSettings, rig: Rig): Promise<void> {
    await this.rig(settings);
    await writeJson(this.rigPath(settings), rig);
  }

  /** Each camera has its own calibration, so trying the virtual rig never costs a real one. */
  private rigPath({ camera, virtual }: DeviceSettings): string {
    const build = camera.kind === 'virtual' ? `-${virtual.seed}-${virtual.width}-${virtual.laserColour}` : '';
    const turned = camera.kind === 'webcam' && camera.rotation ? `-${camera.rotation}` : '';
    return this.pathOf(`rig-${camera.kind}${build}${turned}.json`);
  }
}
