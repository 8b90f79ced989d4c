import { CholeskyDecomposition, Matrix } from 'ml-matrix';
import { NormalEquations } from '../geometry/least-squares.ts';
import type { Random } from '../geometry/random.ts';

/** Some residuals, and the few parameters on which they depend. */
export interface Block {
  indices: number[];
  residuals(parameters: Float64Array): number[];
}

export interface Adjustment {
  parameters: Float64Array;
  /** Other parameters that the data would allow, drawn from their covariance. Undefined if it leaves some free. */
  draw?(random: Random): Float64Array;
}

const STEP = 1e-6;
const MOST_ITERATIONS = 30;
/** Residuals beyond this, in pixels, pull no harder (Huber). */
const HUBER = 0.6;

const lossOf = (residual: number): number =>
  Math.abs(residual) < HUBER ? residual * residual : HUBER * (2 * Math.abs(residual) - HUBER);

function gather(equations: NormalEquations, block: Block, parameters: Float64Array): void {
  const { indices } = block;
  const residuals = block.residuals(parameters);
  const nudged = indices.map((index) => block.residuals(parameters.with(index, parameters[index] + STEP)));
  const own = new NormalEquations(indices.length);
  const row = new Float64Array(indices.length);
  for (const [i, residual] of residuals.entries()) {
    for (let k = 0; k < row.length; k++) row[k] = (nudged[k][i] - residual) / STEP;
    own.add(row, -residual, Math.min(1, HUBER / Math.abs(residual)));
  }
  for (const [a, first] of indices.entries()) {
    equations.right[first] += own.right[a];
    for (let b = a; b < indices.length; b++) {
      const at = Math.min(first, indices[b]) * equations.size + Math.max(first, indices[b]);
      equations.matrix[at] += own.matrix[a * own.size + b];
    }
  }
}

/** With JᵀJ = L Lᵀ, solving Lᵀ x = σ z for white noise z gives x the covariance σ² (JᵀJ)⁻¹. */
function drawer({ size, matrix }: NormalEquations, parameters: Float64Array, sigma: number): Adjustment['draw'] {
  const full = new Matrix(size, size);
  for (let i = 0; i < size; i++)
    for (let j = i; j < size; j++) full.set(i, j, matrix[i * size + j]).set(j, i, matrix[i * size + j]);
  const cholesky = new CholeskyDecomposition(full);
  if (!cholesky.isPositiveDefinite()) return undefined;
  const lower = cholesky.lowerTriangularMatrix;
  return (random) => {
    const change = new Float64Array(size);
    for (let i = size - 1; i >= 0; i--) {
      let sum = sigma * random.gaussian();
      for (let j = i + 1; j < size; j++) sum -= lower.get(j, i) * change[j];
      change[i] = sum / lower.get(i, i);
    }
    return parameters.map((value, i) => value + change[i]);
  };
}

/** Levenberg-Marquardt from zero, for hundreds of parameters of which each residual depends on a few. */
export function adjust(size: number, blocks: Block[]): Adjustment {
  const residualsAt = (at: Float64Array): number[] => blocks.flatMap((block) => block.residuals(at));
  const costOf = (at: Float64Array): number => residualsAt(at).reduce((sum, residual) => sum + lossOf(residual), 0);
  let parameters = new Float64Array(size);
  let cost = costOf(parameters);
  let equations = new NormalEquations(size);
  for (let iteration = 0, damping = 1e-6, gain = 1; iteration < MOST_ITERATIONS && gain > 1e-6; iteration++) {
    equations = new NormalEquations(size);
    for (const block of blocks) gather(equations, block, parameters);
    for (gain = 0; gain === 0 && damping < 1e3; damping *= gain > 0 ? 0.1 : 10) {
      const change = equations.solve(damping);
      const trial = parameters.map((value, i) => value + (change?.[i] ?? 0));
      const trialCost = costOf(trial);
      if (trialCost < cost) [parameters, cost, gain] = [trial, trialCost, 1 - trialCost / cost];
    }
  }
  const sigma = Math.sqrt(cost / Math.max(1, residualsAt(parameters).length - size));
  return { parameters, draw: drawer(equations, parameters, sigma) };
}
