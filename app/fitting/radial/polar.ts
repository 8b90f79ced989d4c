import { countOf, type PointCloud, selectPoints } from '../../geometry/cloud.ts';
import { sampleIndices } from '../../geometry/random.ts';
import { invert, transformPositions } from '../../geometry/rigid.ts';
import type { Interval } from '../../nurbs/knots.ts';
import type { Frame } from './round-charts.ts';

/** Points about a frame's z axis. */
export interface Polar {
  angles: Float64Array;
  /** From the axis. */
  radii: Float64Array;
  heights: Float64Array;
}

export function polarOf(frame: Frame, positions: Float64Array): Polar {
  const local = transformPositions(invert(frame), positions);
  const [angles, radii, heights] = [0, 1, 2].map(() => new Float64Array(positions.length / 3));
  for (let i = 0; i < angles.length; i++) {
    angles[i] = Math.atan2(local[3 * i + 1], local[3 * i]);
    radii[i] = Math.sqrt(local[3 * i] ** 2 + local[3 * i + 1] ** 2);
    heights[i] = local[3 * i + 2];
  }
  return { angles, radii, heights };
}

export function rangeOf(values: Iterable<number>): Interval {
  const range: Interval = [Infinity, -Infinity];
  for (const value of values) {
    if (value < range[0]) range[0] = value;
    if (value > range[1]) range[1] = value;
  }
  return range;
}

export const atMost = (cloud: PointCloud, count: number): PointCloud =>
  countOf(cloud) > count ? selectPoints(cloud, sampleIndices(countOf(cloud), count)) : cloud;

/** More points than this add time and no accuracy to a net of the size that these methods make. */
export const MOST_POINTS = 150_000;
