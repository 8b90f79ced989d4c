import { KdTree } from '../../geometry/kd-tree.ts';
import { sampleIndices } from '../../geometry/random.ts';
import { median } from '../../geometry/statistics.ts';
import { type Chart, pointOnRay, type Samples } from './chart.ts';

/** Neighbouring rays whose radii differ by more than this many times their separation have met different sheets. */
const STEEPEST = 5;

/** The share of the points that lie in front of or behind another part of the surface, seen along the chart's rays. */
export function overlapShare(chart: Chart, samples: Samples, noiseMm: number): number {
  const picked = Array.from(sampleIndices(samples.u.length, 8000));
  const typical = median(samples.radius);
  const onShell = Float64Array.from(picked.flatMap((i) => pointOnRay(chart, samples.u[i], samples.v[i], typical)));
  const tree = new KdTree(onShell);
  let overlapping = 0;
  picked.forEach((own, at) => {
    const count = tree.kNearest(onShell[3 * at], onShell[3 * at + 1], onShell[3 * at + 2], 4);
    const clashes = (other: number, k: number): boolean =>
      Math.abs(samples.radius[picked[other]] - samples.radius[own]) >
      STEEPEST * Math.sqrt(tree.squaredDistances[k]) + 8 * noiseMm;
    if (tree.found.subarray(0, count).some(clashes)) overlapping++;
  });
  return overlapping / picked.length;
}
