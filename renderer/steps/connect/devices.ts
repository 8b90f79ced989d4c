import { create } from 'zustand';
import type { DeviceStatus, Picture } from '../../../app/contract/devices.ts';
import type { DeviceSettings } from '../../../app/devices/settings.ts';
import { showError } from '../../station/activity.ts';
import { call, onEvent } from '../../station/station.ts';
import type { Choice } from '../../ui/fields.tsx';

export interface Devices {
  status?: DeviceStatus;
  /** As the operator has set them, which may be a moment ahead of the station. */
  settings?: DeviceSettings;
  /** The camera's latest. */
  picture?: Picture;
}

export const useDevices = create<Devices>(() => ({}));

let unconfirmed = 0;

function accept(status: DeviceStatus): void {
  useDevices.setState({ status, ...(unconfirmed === 0 && { settings: status.settings }) });
}

const refresh = (): Promise<void> => call('devices.status', {}).then(accept, () => {});

onEvent('devices.status', accept);
onEvent('devices.picture', (picture) => useDevices.setState({ picture }));
void refresh();

type Parts = 'camera' | 'sensor' | 'virtual';
export type SettingsChange = Partial<Omit<DeviceSettings, Parts>> & { [Part in Parts]?: Partial<DeviceSettings[Part]> };

/** An emptied number goes back to its default. */
export async function configure(change: SettingsChange): Promise<void> {
  const before = useDevices.getState().settings;
  if (!before) return;
  const settings = {
    ...before,
    ...change,
    camera: { ...before.camera, ...change.camera },
    sensor: { ...before.sensor, ...change.sensor },
    virtual: { ...before.virtual, ...change.virtual },
  };
  useDevices.setState({ settings, ...(change.camera && { picture: undefined }) });
  unconfirmed++;
  await call('devices.configure', settings).catch(showError);
  unconfirmed--;
  await refresh();
}

/** A fault of the scanner is shown in the step itself, and needs no second message. */
export function showDeviceError(error: unknown): void {
  if (!(error instanceof Error) || error.message !== useDevices.getState().status?.fault) showError(error);
}

export const look = (): Promise<void> => call('devices.look', {}).catch(showDeviceError);

export const choicesOf = <Key extends string>(labels: Record<Key, string>): Choice<Key>[] =>
  (Object.keys(labels) as Key[]).map((value) => ({ value, label: labels[value] }));

export const LASER_NAMES = ['Left laser', 'Right laser'];

export const toggled = (list: number[], item: number, on: boolean): number[] =>
  [...list.filter((other) => other !== item), ...(on ? [item] : [])].sort();
