import type { Chart, Samples } from './chart.ts';
import { RadiusEvaluator, type RadiusNet } from './radius-net.ts';

/** Rays that graze the surface more than this still count as much as one at this angle. */
const LEAST_FACING = 0.2;

export interface Residuals {
  /** Per sample: its distance from the surface, to first order; positive outside. */
  distances: Float64Array;
  /** Per sample: the cosine between its ray and the surface's normal. */
  facing: Float64Array;
  /** Per sample: its knot cell, at span along · spans round + span round. */
  cells: Uint32Array;
}

export function residualsOf(chart: Chart, samples: Samples, net: RadiusNet): Residuals {
  const evaluator = new RadiusEvaluator(net);
  const count = samples.u.length;
  const [distances, facing, cells] = [new Float64Array(count), new Float64Array(count), new Uint32Array(count)];
  for (let i = 0; i < count; i++) {
    const u = samples.u[i];
    const radius = evaluator.at(u, samples.v[i]);
    const along = evaluator.slopeAlong / chart.alongRate(u, radius) || 0;
    const round = evaluator.slopeRound / (chart.round.sweep * chart.roundRate(u, radius)) || 0;
    facing[i] = Math.max(LEAST_FACING, 1 / Math.sqrt(1 + along * along + round * round));
    distances[i] = facing[i] * (samples.radius[i] - radius);
    cells[i] = evaluator.spanAlong * (net.round.breaks.length - 1) + evaluator.spanRound;
  }
  return { distances, facing, cells };
}

/** The share of its pull that a point keeps: beyond `scale`, it pulls no harder for being further off. */
export const trustOf = (distance: number, scale: number): number => 1 / Math.sqrt(1 + (distance / scale) ** 2);

/** The RMS distance, with those beyond `scale` counting only in proportion. */
export function softRms(distances: Float64Array, scale: number): number {
  let sum = 0;
  for (const distance of distances) sum += (2 * distance * distance) / (1 + Math.sqrt(1 + (distance / scale) ** 2));
  return Math.sqrt(sum / distances.length);
}
