import type { Vec3 } from '../../geometry/vec3.ts';
import type { SettingSpec, Settings } from '../method.ts';
import type { Chart } from './chart.ts';
import { RadiusEvaluator, type RadiusNet } from './radius-net.ts';

/** Point membership from the single-valued function alone: within the chart's ranges, and no further out than F. */
export function containsPoint({ chart, net }: { chart: Chart; net: RadiusNet }, point: Vec3): boolean {
  const place = new Float64Array(3);
  chart.locate(...point, place);
  const [u, v, radius] = place;
  return Math.max(Math.abs(u - 0.5), Math.abs(v - 0.5)) <= 0.5 + 1e-12 && radius <= new RadiusEvaluator(net).at(u, v);
}

export const PROBE_SETTING: SettingSpec = {
  key: 'probe',
  label: 'Probe',
  kind: 'points',
  least: 1,
  most: 100,
  help: 'The report says of each of these points whether it is inside the shape.',
};

/** For a shape in one or more parts. */
export function probeNotes(parts: { chart: Chart; net: RadiusNet }[], { probe }: Settings): string[] {
  return ((probe ?? []) as Vec3[]).map(
    (point, i) =>
      `Probe ${i + 1} is ${parts.some((part) => containsPoint(part, point)) ? 'inside' : 'outside'} the shape.`,
  );
}
