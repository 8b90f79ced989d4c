import { InputError } from '../../../errors.ts';
import { columnsOf, DEGREE, type Layout, type Net, rowsOf, sizeOf } from '../net.ts';
import { NODE, readNodes, writeNodes } from './layout.ts';
import { type NormalSystem, rowGrain } from './normal-system.ts';
import { type Pole, poleSolver, smoothPoles } from './poles.ts';

export const SOLVERS = ['conjugate-gradient', 'gauss-seidel', 'cholesky'] as const;
export type Solver = (typeof SOLVERS)[number];

export interface Solution {
  net: Net;
  iterations: number;
}

const MOST_ITERATIONS = 400;
const MOST_FACTOR_BYTES = 800e6;

/** The control rows that no pole governs. */
const freeRows = (net: Net): [number, number] => [net.poles[0] ? 2 : 0, rowsOf(net) - (net.poles[1] ? 2 : 0)];

/** The size of the whole band's Cholesky factor. */
export const choleskyBytes = (layout: Layout): number => 8 * sizeOf(layout) * (DEGREE * (columnsOf(layout) + 1) + 1);

/** Allocates the envelope of the band that couples each control row with the `depth` rows before it. */
function writeEnvelope({ workspace: { memory }, net }: NormalSystem, depth: number): number {
  const columns = columnsOf(net);
  const [from, to] = freeRows(net);
  const envelope = memory.allocate(Uint32Array, 2 * sizeOf(net));
  let entries = 0;
  for (let node = from * columns; node < to * columns; node++) {
    const column = node % columns;
    const firstColumn = net.wraps && column >= columns - DEGREE ? 0 : Math.max(0, column - DEGREE);
    envelope[2 * node] = Math.max(from * columns, node - column - depth * columns) + firstColumn;
    envelope[2 * node + 1] = 8 * (entries - envelope[2 * node]);
    entries += node - envelope[2 * node] + 1;
  }
  const { byteOffset } = memory.allocate(Float64Array, entries);
  for (let node = from * columns; node < to * columns; node++) envelope[2 * node + 1] += byteOffset;
  return envelope.byteOffset;
}

/**
 * Conjugate gradients, preconditioned by a band Cholesky factor. With `depth` 0 that is one factor per control row,
 * which the cores share. With the whole band it is the paper's direct method: one step, and a few more for poles.
 */
async function descend(
  system: NormalSystem,
  x: Float64Array,
  poles: Pole[],
  depth: number,
  precisionMm: number,
): Promise<number> {
  const { workspace, net, layout, stencil } = system;
  const { kernel, memory } = workspace;
  const size = sizeOf(net);
  const vectors = [0, 1, 2, 3].map(() => memory.allocate(Float64Array, NODE * size));
  const [residual, move, direction, image] = vectors.map((vector) => vector.byteOffset);
  const envelope = writeEnvelope(system, depth);
  const grain = depth > 0 ? Infinity : 3 * rowGrain(net);
  await workspace.spread('factorise', [layout, stencil.byteOffset, envelope], ...freeRows(net), grain);
  const poleSolvers = poles.map((pole) => poleSolver(pole, stencil));
  const multiply = (vector: number): Promise<number> =>
    workspace.spread('multiply', [layout, stencil.byteOffset, vector, image], 0, rowsOf(net), rowGrain(net));
  await multiply(x.byteOffset);
  kernel.combine(residual, system.right.byteOffset, -1, image, size);
  for (let iteration = 0, before = Infinity; ; iteration++) {
    await workspace.spread('substitute', [layout, envelope, residual, move], ...freeRows(net), grain);
    for (const solvePole of poleSolvers) solvePole(vectors[0], vectors[1]);
    // About the sum, over the points, of the squared distance that the surface still has to move.
    const remaining = kernel.dot(residual, move, NODE * size);
    if (!(remaining > system.points * precisionMm ** 2) || iteration === MOST_ITERATIONS) return iteration;
    kernel.combine(direction, move, remaining / before, direction, size);
    const step = remaining / (await multiply(direction));
    kernel.combine(x.byteOffset, x.byteOffset, step, direction, size);
    kernel.combine(residual, residual, -step, image, size);
    before = remaining;
  }
}

/** The paper's iterative method, which ends when no control point moves further than a hundred times the precision. */
function relax(system: NormalSystem, x: Float64Array, poles: Pole[], precisionMm: number): number {
  const {
    workspace: { kernel, memory },
    net,
    layout,
    stencil,
    right,
  } = system;
  const [residual, move] = [0, 1].map(() => memory.allocate(Float64Array, x.length));
  const poleSolvers = poles.map((pole) => poleSolver(pole, stencil));
  for (let iteration = 1; ; iteration++) {
    const longest = kernel.sweep(layout, stencil.byteOffset, right.byteOffset, x.byteOffset, ...freeRows(net));
    for (const [k, { firstRow }] of poles.entries()) {
      kernel.multiply(layout, stencil.byteOffset, x.byteOffset, residual.byteOffset, firstRow, firstRow + 2);
      kernel.combine(residual.byteOffset, right.byteOffset, -1, residual.byteOffset, sizeOf(net));
      poleSolvers[k](residual, move.fill(0));
      kernel.combine(x.byteOffset, x.byteOffset, 1, move.byteOffset, sizeOf(net));
    }
    if (!(longest > (100 * precisionMm) ** 2) || iteration === MOST_ITERATIONS) return iteration;
  }
}

/** The solution phase. It starts from the system's own net, and leaves the surface within about `precisionMm` RMS. */
export async function solveSystem(system: NormalSystem, solver: Solver, precisionMm: number): Promise<Solution> {
  const { memory } = system.workspace;
  const start = { ...system.net, points: system.net.points.slice() };
  if (solver === 'cholesky' && choleskyBytes(start) > MOST_FACTOR_BYTES) {
    throw new InputError(
      `The Cholesky solver would need ${Math.round(choleskyBytes(start) / 1e6)} MB for ${sizeOf(start)} control points. ` +
        'Use the conjugate-gradient solver, or a smaller net.',
    );
  }
  const release = memory.mark();
  const poles = smoothPoles(start);
  const x = writeNodes(memory, start.points);
  const iterations =
    solver === 'gauss-seidel'
      ? relax(system, x, poles, precisionMm)
      : await descend(system, x, poles, solver === 'cholesky' ? DEGREE : 0, precisionMm);
  const points = readNodes(x);
  release();
  return { net: { ...start, points }, iterations };
}
