import type { Layout } from '../net.ts';
import { FIELD, RECORD } from '../solve/layout.ts';
import type { PointSet } from '../solve/point-set.ts';

/** Whether a point projects onto the rim of an open patch, which means that it lies beyond it. */
export function isBeyondRim({ records }: PointSet, point: number): boolean {
  const [u, v] = [records[RECORD * point + FIELD.u], records[RECORD * point + FIELD.v]];
  return u === 0 || u === 1 || v === 0 || v === 1;
}

/**
 * Weighs each point by its confidence, less as it stands out from the other points of its knot cell. A stray loses its
 * pull, while a detail that the surface has yet to reach keeps it, since its neighbours are far too.
 */
export function weighPoints(points: PointSet, layout: Layout, leastScaleMm: number, insideOnly: boolean): void {
  const { records, bins, count } = points;
  const cells = (layout.breaksU.length - 1) * (layout.breaksV.length - 1);
  const [roots, sizes] = [new Float64Array(cells), new Uint32Array(cells)];
  for (let k = 0; k < count; k++) {
    if (insideOnly && isBeyondRim(points, k)) continue;
    roots[bins[k] >> 4] += Math.sqrt(Math.abs(records[RECORD * k + FIELD.distance]));
    sizes[bins[k] >> 4]++;
  }
  // The mean root of a normal deviate's size is 0.822: a measure of scale that a few far points hardly move.
  const limits = roots.map((sum, cell) => 3 * Math.max(leastScaleMm, (sum / (sizes[cell] || 1) / 0.822) ** 2));
  for (let k = 0, at = 0; k < count; k++, at += RECORD) {
    const excess = Math.max(1, Math.abs(records[at + FIELD.distance]) / limits[bins[k] >> 4]);
    records[at + FIELD.weight] =
      insideOnly && isBeyondRim(points, k) ? 0 : records[at + FIELD.confidence] / (excess * excess * excess);
  }
}
