import { gather, indicesWhere } from '../../geometry/cloud.ts';
import { median, robustSigma } from '../../geometry/statistics.ts';
import { samplePositions } from '../prepare/prepare-cloud.ts';
import { columnOf, type Survey } from './survey.ts';

export const pointsWhere = (local: Float64Array, keep: (z: number) => boolean): Float64Array =>
  gather(
    local,
    3,
    indicesWhere(local.length / 3, (i) => keep(local[3 * i + 2])),
  );

/** The longest run of ascending values that is no wider than `width`. */
export function densestRun(sorted: Float64Array, width: number): Float64Array {
  let [first, end] = [0, 0];
  for (let from = 0, to = 0; from < sorted.length; from++) {
    while (to < sorted.length && sorted[to] - sorted[from] <= width) to++;
    if (to - from > end - first) [first, end] = [from, to];
  }
  return sorted.subarray(first, end);
}

export interface CapSearch {
  /** The z at which the walls end, and how high they are. */
  level: number;
  height: number;
  /** Which of these local points lie between the walls. */
  inside(local: Float64Array): Uint32Array;
}

/** The local points on a plane that closes the walls near their end; none if there is no such plane. */
export function findCap(local: Float64Array, { level, height, inside }: CapSearch, survey: Survey): Float64Array {
  const thickness = 4 * Math.max(survey.noiseMm, survey.toleranceMm);
  const window = Math.min(0.45 * height, Math.max(3 * survey.spacing + 0.01 * survey.size, 5 * thickness));
  const near = samplePositions(
    pointsWhere(local, (z) => Math.abs(z - level) < window),
    5000,
  );
  const candidates = gather(near, 3, inside(near));
  const heights = columnOf(candidates, 2).sort();
  const run = densestRun(heights, Math.min(thickness, window / 2));
  if (run.length < 8 || run.length < 0.35 * heights.length) return new Float64Array();
  const middle = median(run);
  const scatter = robustSigma(heights.map((z) => z - middle).filter((offset) => Math.abs(offset) < 2 * thickness));
  return pointsWhere(candidates, (z) => Math.abs(z - middle) <= 3.5 * scatter);
}
