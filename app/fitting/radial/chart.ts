import type { PointCloud } from '../../geometry/cloud.ts';
import { mean } from '../../geometry/statistics.ts';
import { addScaled, type Vec3 } from '../../geometry/vec3.ts';
import type { Turn } from './turn.ts';

export interface Ray {
  origin: Vec3;
  /** Unit. */
  direction: Vec3;
}

/**
 * Coordinates in which a shape is a single-valued radius: every (u, v) in the unit square is a ray from the inside.
 * u runs along the shape from the top down and v anticlockwise round it, so that ∂/∂u × ∂/∂v points outward.
 */
export interface Chart {
  round: Turn;
  /** Whether all the rays at u = 0, and at u = 1, are one. */
  poles: [boolean, boolean];
  /** Writes u, v and the radius of a point. */
  locate(x: number, y: number, z: number, place: Float64Array): void;
  ray(u: number, v: number): Ray;
  /** Millimetres per unit of u, at this radius. */
  alongRate(u: number, radius: number): number;
  /** Millimetres per radian round, at this radius. */
  roundRate(u: number, radius: number): number;
}

/** Points in a chart's coordinates. */
export interface Samples {
  u: Float64Array;
  v: Float64Array;
  radius: Float64Array;
  /** With a mean of 1. */
  confidence: Float64Array;
}

export function pointOnRay(chart: Chart, u: number, v: number, radius: number): Vec3 {
  const { origin, direction } = chart.ray(u, v);
  return addScaled(origin, direction, radius);
}

/** Points outside the chart's ranges are left out. */
export function samplesOf(chart: Chart, { positions, confidence }: PointCloud): Samples {
  const [u, v, radius, weights] = [0, 1, 2, 3].map(() => new Float64Array(positions.length / 3));
  const place = new Float64Array(3);
  let count = 0;
  for (let i = 0; i < u.length; i++) {
    chart.locate(positions[3 * i], positions[3 * i + 1], positions[3 * i + 2], place);
    if (!(Math.abs(place[0] - 0.5) <= 0.5 + 1e-9 && Math.abs(place[1] - 0.5) <= 0.5 + 1e-9)) continue;
    u[count] = place[0];
    v[count] = place[1];
    radius[count] = place[2];
    weights[count++] = confidence ? confidence[i] : 1;
  }
  const typical = mean(weights.subarray(0, count));
  return {
    u: u.subarray(0, count),
    v: v.subarray(0, count),
    radius: radius.subarray(0, count),
    confidence: weights.subarray(0, count).map((weight) => weight / typical),
  };
}
