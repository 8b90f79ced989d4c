import { create } from 'zustand';
import type { MeasuringLine } from '../../../app/devices/line-probe.ts';
import {
  type DeviceSettings,
  LASERS,
  type Plan,
  planSchema,
  USUAL_STEPS,
  VIRTUAL_OBJECTS,
} from '../../../app/devices/settings.ts';
import { toast } from '../../station/activity.ts';
import { useDevices } from '../connect/devices.ts';
import { measureLines, startScan } from './capture.ts';

/** What the operator has asked for. A number that is absent takes its default. */
export interface ScanForm {
  name: string;
  method: 'photos' | 'laser';
  steps: Partial<Record<Plan['mode'], number>>;
  lasers: number[];
  offFrames: boolean;
  height?: number;
  heightStep?: number;
  grid: Partial<typeof USUAL_GRID>;
  series: boolean;
  /** A series has had its first specimen. */
  seriesBegun: boolean;
}

/** Of measuring lines on the stage, mm. */
export const USUAL_GRID = { width: 48, depth: 36, spacing: 4, pitch: 0.5 };

export const useScanForm = create<ScanForm>(() => ({
  name: '',
  method: 'photos',
  steps: {},
  lasers: LASERS,
  offFrames: true,
  grid: {},
  series: false,
  seriesBegun: false,
}));

export const modeOf = (form: ScanForm, { layout }: DeviceSettings): Plan['mode'] =>
  layout === 'camera' ? form.method : 'sensor';

export const isVirtual = ({ layout, driver, camera }: DeviceSettings): boolean =>
  layout === 'camera' ? camera.kind === 'virtual' : driver === 'virtual';

export function usualName(settings: DeviceSettings): string {
  if (!isVirtual(settings)) return 'Scan';
  return settings.layout === 'stage' ? 'Relief' : VIRTUAL_OBJECTS[settings.virtual.object];
}

function gridLines(grid: ScanForm['grid']): MeasuringLine[] {
  const {
    width = USUAL_GRID.width,
    depth = USUAL_GRID.depth,
    spacing = USUAL_GRID.spacing,
    pitch = USUAL_GRID.pitch,
  } = grid;
  const across = (length: number): number[] => {
    const gaps = Math.max(1, Math.round(length / spacing));
    return Array.from({ length: gaps + 1 }, (_, i) => (length * i) / gaps);
  };
  return [
    ...across(depth).map((y): MeasuringLine => ({ from: [0, y], to: [width, y], pitch })),
    ...across(width).map((x): MeasuringLine => ({ from: [x, 0], to: [x, depth], pitch })),
  ];
}

/** One press: captures what the form says. The library counts a taken name up, which numbers a series. */
export async function scanNow(): Promise<void> {
  const form = useScanForm.getState();
  const { settings } = useDevices.getState();
  if (!settings) return;
  const stem = form.name.trim().slice(0, 150) || usualName(settings);
  const name = form.series && !/\d$/.test(stem) ? `${stem} 001` : stem;
  const mode = modeOf(form, settings);
  const plan = planSchema.safeParse({ ...form, mode, steps: form.steps[mode] ?? USUAL_STEPS[mode] });
  if (!plan.success) return toast(plan.error.issues[0].message, 'error');
  useScanForm.setState({ seriesBegun: form.series });
  return settings.layout === 'stage' ? measureLines(name, gridLines(form.grid)) : startScan(name, plan.data);
}
