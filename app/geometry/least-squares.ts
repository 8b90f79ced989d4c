import { CholeskyDecomposition, Matrix } from 'ml-matrix';
import { rms } from './statistics.ts';

/** The normal equations of a small dense linear least-squares problem, gathered a row at a time. */
export class NormalEquations {
  /** By rows; only the upper triangle is filled. */
  readonly matrix: Float64Array;
  readonly right: Float64Array;

  constructor(readonly size: number) {
    this.matrix = new Float64Array(size * size);
    this.right = new Float64Array(size);
  }

  /** Asks that row · x = value. */
  add(row: ArrayLike<number>, value: number, weight = 1): void {
    const { size, matrix } = this;
    for (let i = 0; i < size; i++) {
      const weighted = weight * row[i];
      if (weighted === 0) continue;
      this.right[i] += weighted * value;
      for (let j = i; j < size; j++) matrix[i * size + j] += weighted * row[j];
    }
  }

  /** With the diagonal raised by the share `damping`. Undefined when the rows do not determine x. */
  solve(damping = 0): Float64Array | undefined {
    const { size } = this;
    const full = new Matrix(size, size);
    for (let i = 0; i < size; i++) {
      for (let j = i + 1; j < size; j++) full.set(i, j, this.matrix[i * size + j]).set(j, i, this.matrix[i * size + j]);
      full.set(i, i, this.matrix[i * size + i] * (1 + damping) || damping);
    }
    const cholesky = new CholeskyDecomposition(full);
    if (!cholesky.isPositiveDefinite()) return undefined;
    const solution = Float64Array.from(cholesky.solve(Matrix.columnVector(Array.from(this.right))).getColumn(0));
    return solution.every(Number.isFinite) ? solution : undefined;
  }
}

export interface MinimiseOptions {
  maxIterations?: number;
  /** Residuals beyond this lose their pull (Cauchy's loss). Plain least squares without it. */
  robustScale?: number;
  /** The step of the numerical derivative, for all parameters or for each. */
  step?: number | number[];
}

export interface Minimum {
  parameters: Float64Array;
  residuals: Float64Array;
  rms: number;
  converged: boolean;
}

/** Levenberg-Marquardt with numerical derivatives, for up to some dozens of parameters. */
export function minimise(
  start: ArrayLike<number>,
  residualsOf: (parameters: Float64Array) => ArrayLike<number>,
  options: MinimiseOptions = {},
): Minimum {
  const { maxIterations = 50, robustScale, step = 1e-6 } = options;
  const evaluate = (at: Float64Array): Float64Array => new Float64Array(residualsOf(at));
  const loss = (residual: number): number =>
    robustScale ? Math.log1p((residual / robustScale) ** 2) : residual * residual;
  const costOf = (values: Float64Array): number => values.reduce((sum, residual) => sum + loss(residual), 0);
  let parameters = Float64Array.from(start);
  let residuals = evaluate(parameters);
  let cost = costOf(residuals);
  let damping = 1e-4;
  let converged = false;
  const row = new Float64Array(parameters.length);
  for (let iteration = 0; iteration < maxIterations && !converged; iteration++) {
    const steps = Array.from(parameters, (_, k) => (typeof step === 'number' ? step : step[k]));
    const nudged = steps.map((size, k) => evaluate(parameters.with(k, parameters[k] + size)));
    const equations = new NormalEquations(parameters.length);
    for (let i = 0; i < residuals.length; i++) {
      for (let k = 0; k < row.length; k++) row[k] = (nudged[k][i] - residuals[i]) / steps[k];
      equations.add(row, -residuals[i], robustScale ? 1 / (1 + (residuals[i] / robustScale) ** 2) : 1);
    }
    converged = true;
    for (; damping < 1e8; damping *= 10) {
      const change = equations.solve(damping);
      if (!change) continue;
      const trial = parameters.map((value, k) => value + change[k]);
      const trialResiduals = evaluate(trial);
      const trialCost = costOf(trialResiduals);
      if (!(trialCost < cost)) continue;
      converged = cost - trialCost < 1e-9 * cost;
      [parameters, residuals, cost] = [trial, trialResiduals, trialCost];
      damping = Math.max(damping / 10, 1e-12);
      break;
    }
  }
  return { parameters, residuals, rms: rms(residuals), converged };
}
