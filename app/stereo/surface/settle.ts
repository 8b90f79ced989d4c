import { type Net, neighbourMeans } from './net.ts';

/** How far a vertex is expected to stand off the middle of its neighbours, as a share of their spacing. */
const BEND = 0.03;
/** Beyond this it is taken to be on an edge, and is pressed flat less. */
const CREASE = 0.08;
/** With no evidence at all, a vertex may wander this many spacings. */
const WANDER = 12;
const MOST_ITERATIONS = 150;

/** What is known about each vertex's height along its normal: the sums of weight and of weight · height. */
export interface Evidence {
  weights: Float32Array;
  pulls: Float32Array;
}

/** out = (W + Lᵀ · S · L) · heights, where L takes each vertex from the mean of its neighbours. */
function applySystem(
  net: Net,
  weights: Float32Array,
  stiffness: Float32Array,
  heights: Float32Array,
  bends: Float32Array,
  out: Float32Array,
): void {
  const { count, starts, neighbours } = net;
  for (let i = 0, n = 0; i < count; i++) {
    const end = starts[i + 1];
    const degree = end - n;
    let sum = 0;
    for (; n < end; n++) sum += heights[neighbours[n]];
    bends[i] = stiffness[i] * (sum - degree * heights[i]);
  }
  spreadBends(net, bends, out);
  for (let i = 0; i < count; i++) out[i] += weights[i] * heights[i];
}

function spreadBends({ count, starts, neighbours }: Net, bends: Float32Array, out: Float32Array): void {
  for (let i = 0, n = 0; i < count; i++) {
    const end = starts[i + 1];
    let sum = (n - end) * bends[i];
    for (; n < end; n++) sum += bends[neighbours[n]];
    out[i] = sum;
  }
}

/**
 * Moves the vertices along their normals to the likeliest surface: each piece of evidence pulls by 1 / its variance,
 * and a thin plate carries the surface across where there is little. Conjugate gradients, scaled by the diagonal.
 */
export function settle(net: Net, evidence: Evidence): void {
  const { count, positions, normals, starts, spacing } = net;
  const [stiffness, bends, residual, scales, heights, direction, applied] = Array.from(
    { length: 7 },
    () => new Float32Array(count),
  );
  const weights = evidence.weights.map((weight) => weight + 1 / (WANDER * spacing) ** 2);
  const middles = neighbourMeans(net, positions, 3);
  for (let i = 0; i < count; i++) {
    const degree = starts[i + 1] - starts[i];
    let bend = 0;
    for (let k = 3 * i; k < 3 * i + 3; k++) bend += normals[k] * (middles[k] - positions[k]);
    stiffness[i] = 1 / ((degree * BEND * spacing) ** 2 * Math.sqrt(1 + (bend / (CREASE * spacing)) ** 2));
    bends[i] = stiffness[i] * degree * bend;
    scales[i] = 1 / (weights[i] + (degree * (degree + 1)) / (degree * BEND * spacing) ** 2);
  }
  spreadBends(net, bends, residual);
  let size = 0;
  for (let i = 0; i < count; i++) {
    residual[i] = evidence.pulls[i] - residual[i];
    direction[i] = scales[i] * residual[i];
    size += direction[i] * residual[i];
  }
  for (let iteration = 0; iteration < MOST_ITERATIONS && size > 1e-6 * count; iteration++) {
    applySystem(net, weights, stiffness, direction, bends, applied);
    let curvature = 0;
    for (let i = 0; i < count; i++) curvature += direction[i] * applied[i];
    const step = size / curvature;
    let nextSize = 0;
    for (let i = 0; i < count; i++) {
      heights[i] += step * direction[i];
      residual[i] -= step * applied[i];
      nextSize += scales[i] * residual[i] * residual[i];
    }
    const carried = nextSize / size;
    for (let i = 0; i < count; i++) direction[i] = scales[i] * residual[i] + carried * direction[i];
    size = nextSize;
  }
  for (let k = 0; k < 3 * count; k++) positions[k] += heights[(k / 3) | 0] * normals[k];
}
