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
import { USUAL_PLAN } from '../../../app/fitting/coons/network.ts';
import { measureRelief } from '../../remeasure/remeasure.ts';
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
  grid: Partial<Record<'width' | 'depth' | 'spacing' | 'pitch', number>>;
  /** On a stage: remeasure where the Coons patches need it. */
  adaptive: boolean;
  toleranceMm?: number;
  series: boolean;
  /** A series has had its first specimen. */
  seriesBegun: boolean;
}

export const useScanForm = create<ScanForm>(() => ({
  name: '',
  method: 'photos',
  steps: {},
  lasers: LASERS,
  offFrames: true,
  grid: {},
  adaptive: true,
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
    width = USUAL_PLAN.width,
    depth = USUAL_PLAN.depth,
    spacing = USUAL_PLAN.spacing,
    pitch = USUAL_PLAN.pitch,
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
  if (settings.layout !== 'stage') return startScan(name, plan.data);
  return form.adaptive
    ? measureRelief(name, { ...form.grid, toleranceMm: form.toleranceMm })
    : measureLines(name, gridLines(form.grid));
}
