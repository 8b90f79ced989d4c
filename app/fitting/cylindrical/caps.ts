import { invert, rotate, transformPoint } from '../../geometry/rigid.ts';
import { median, quantile, robustSigma } from '../../geometry/statistics.ts';
import { dot } from '../../geometry/vec3.ts';
import { reverseCurve } from '../../nurbs/edit-curve.ts';
import { isoCurve } from '../../nurbs/edit-surface.ts';
import type { Interval } from '../../nurbs/knots.ts';
import { planeSurface } from '../../nurbs/primitives.ts';
import { mapCurve, transformCurve } from '../../nurbs/transform.ts';
import type { Face, NurbsSurface } from '../../nurbs/types.ts';
import type { FitInput } from '../method.ts';
import { type Polar, polarOf, rangeOf } from '../radial/polar.ts';
import { axisOf, type Frame } from '../radial/round-charts.ts';

/** Of the height: how far in from each end a lid is looked for, and how far a wall is carried on to reach the disk. */
const END_SHARE = 0.1;

export interface Wall {
  top: number;
  bottom: number;
  /** Whether the points show a flat top, and a flat bottom. */
  capped: [boolean, boolean];
  /** The heights between which points are on the wall and not on a lid. */
  between: Interval;
}

/** The height of a flat lid among the points between two heights. */
function lidHeight({ radii, heights }: Polar, [from, to]: Interval, flatness: number): number | undefined {
  const inBand = (i: number): boolean => heights[i] >= from && heights[i] <= to;
  const rim = quantile(
    radii.filter((_, i) => inBand(i)),
    0.98,
  );
  const inner = heights.filter((_, i) => inBand(i) && radii[i] < 0.5 * rim);
  const level = median(inner);
  return inner.length >= 10 && robustSigma(inner.map((height) => height - level)) < flatness ? level : undefined;
}

/** The lowest height at which a ring of this radius stays above the disk, for an axis that stands on it. */
function floorHeight(frame: Frame, radius: number, { floor }: FitInput): number {
  const upright = floor ? dot(axisOf(frame), floor.normal) : 0;
  if (!floor || upright < 0.95) return -Infinity;
  const dip = radius * Math.sqrt(Math.max(0, 1 - upright ** 2));
  return (floor.distance + dip - dot(frame.translation, floor.normal)) / upright;
}

/** Where the wall starts and ends along the frame's axis. */
export function findWall(frame: Frame, input: FitInput): Wall {
  const polar = polarOf(frame, input.cloud.positions);
  const [low, high] = rangeOf(polar.heights);
  const reach = END_SHARE * (high - low);
  const flatness = Math.max(2 * input.noiseMm, input.toleranceMm);
  const lid = lidHeight(polar, [high - reach, high], flatness);
  const base = lidHeight(polar, [low, low + reach], flatness);
  const rim = rangeOf(polar.radii.filter((_, i) => polar.heights[i] < low + reach))[1];
  const onDisk = floorHeight(frame, rim, input);
  return {
    top: lid ?? high,
    bottom: base === undefined && onDisk > low - reach ? onDisk : Math.max(base ?? low, onDisk),
    capped: [lid !== undefined, base !== undefined],
    between: [
      base === undefined ? -Infinity : base + 2.5 * flatness,
      lid === undefined ? Infinity : lid - 2.5 * flatness,
    ],
  };
}

/** The flat face that closes a wall at u = 0, its top, or at u = 1. That edge is square to the frame's axis. */
export function capFace(wall: NurbsSurface, frame: Frame, u: number): Face {
  const local = transformCurve(invert(frame), isoCurve(wall, 'u', u));
  const side = u < 1 ? 1 : -1;
  const edge = mapCurve(local, ([x, y]) => [x, side * y]);
  const reach = 1.05 * edge.points.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  const origin = transformPoint(frame, [0, 0, local.points[2]]);
  const [x, y] = [rotate(frame.rotation, [1, 0, 0]), rotate(frame.rotation, [0, side, 0])];
  return {
    surface: planeSurface(origin, x, y, [-reach, reach], [-reach, reach]),
    loops: [[side > 0 ? edge : reverseCurve(edge)]],
  };
}
