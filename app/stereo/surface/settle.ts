import type { KernelMemory } from '../../kernels/kernel.ts';
import { multiviewKernel } from '../kernels.ts';
import { diffuse, type Net } from './net.ts';
import { vectorDifferences } from './relax.ts';

/** How far a vertex is expected to stand off the middle of its neighbours, as a share of their spacing. */
const BEND = 0.03;
/** Beyond this it is taken to be on an edge, and is pressed flat less. */
const CREASE = 0.08;
/** With no evidence at all, a vertex may wander this many spacings. */
const WANDER = 12;
const MOST_ITERATIONS = 200;

/** What is known about each vertex's height along its normal: the sums of weight and of weight · height. */
export interface Evidence {
  weights: Float32Array;
  pulls: Float32Array;
}

/**
 * Moves the vertices along their normals to the likeliest surface: each piece of evidence pulls by 1 / its variance,
 * and a thin plate carries the surface across where there is little. Returns the RMS of the moves, in mm.
 */
export function settle(net: Net, evidence: Evidence, memory: KernelMemory): number {
  const { count, positions, normals, degrees, evenness, spacing } = net;
  const kernel = multiviewKernel(memory.memory);
  const release = memory.mark();
  const vectors = Array.from({ length: 8 }, () => memory.allocate(Float32Array, count));
  const [weights, stiffness, scales, heights, residual, direction, bends] = vectors;
  const differences = vectorDifferences(net, positions);
  for (let i = 0, at = 0; i < count; i++, at += 3) {
    const unit = (degrees[i] || 1) * spacing;
    const bend =
      normals[at] * differences[at] + normals[at + 1] * differences[at + 1] + normals[at + 2] * differences[at + 2];
    const crease = bend / (CREASE * unit);
    stiffness[i] = 1 / (BEND * unit * BEND * unit * Math.sqrt(1 + crease * crease));
    bends[i] = stiffness[i] * bend * evenness[i];
    weights[i] = evidence.weights[i] * evenness[i] + 1 / (WANDER * spacing * WANDER * spacing);
    scales[i] = 1 / (weights[i] + degrees[i] * (degrees[i] + 1) * stiffness[i]);
  }
  kernel.sumDifferences(net.neighbours.byteOffset, count, bends.byteOffset, residual.byteOffset);
  let size = 0;
  for (let i = 0; i < count; i++) {
    residual[i] = evidence.pulls[i] * evenness[i] - residual[i];
    direction[i] = scales[i] * residual[i];
    size += direction[i] * residual[i];
  }
  const addresses = vectors.map((vector) => vector.byteOffset);
  for (let iteration = 0; iteration < MOST_ITERATIONS && size > 1e-6 * count; iteration++) {
    size = kernel.conjugateStep(net.neighbours.byteOffset, count, ...addresses, size);
  }
  let squares = 0;
  // Normals that disagree would carry neighbours apart, so those places stay, and `relax` draws them along.
  const freedom = diffuse(net, evenness, 1);
  for (let i = 0; i < count; i++) {
    const move = heights[i] * Math.min(freedom[i], evenness[i]);
    squares += move * move;
    for (let k = 3 * i; k < 3 * i + 3; k++) positions[k] += move * normals[k];
  }
  release();
  return Math.sqrt(squares / count);
}
