// Tables 2 to 4 of Brujic et al. (2010), on the points that `peer.py spline` fits, and one whole fit of that size.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { netThrough, OPEN } from '../../app/fitting/surface/net.ts';
import { Workspace } from '../../app/fitting/surface/solve/kernel.ts';
import { PAPER_REGULARISATION, prepareSystem } from '../../app/fitting/surface/solve/normal-system.ts';
import { PointSet } from '../../app/fitting/surface/solve/point-set.ts';
import { choleskyBytes, SOLVERS, solveSystem } from '../../app/fitting/surface/solve/solvers.ts';
import { seededRandom } from '../../app/geometry/random.ts';
import { rms } from '../../app/geometry/statistics.ts';
import { evenBreaks } from '../../app/nurbs/knots.ts';

const COUNTS = [1e4, 1e5, 1e6];
const SIDES = [10, 32, 100, 316];
/** What a fit to a tolerance of 0.01 mm asks of its solver. */
const PRECISION_MM = 1e-5;

function ripples(count) {
  const random = seededRandom(1);
  const positions = new Float64Array(3 * count);
  for (let k = 0; k < count; k++) {
    const [u, v] = [random.uniform(), random.uniform()];
    positions.set([120 * u, 80 * v, Math.sin(40 * u) * Math.sin(27 * v) + 0.01 * random.gaussian()], 3 * k);
  }
  return positions;
}

async function timed(work) {
  const began = performance.now();
  return [await work(), performance.now() - began];
}

async function measure(positions, side, solvers, pool) {
  const breaks = evenBreaks(side - 3);
  const base = netThrough({ ...OPEN, breaksU: breaks, breaksV: breaks }, (u, v) => [120 * u, 80 * v, 0]);
  const [{ points, system }, prepareMs] = await timed(async () => {
    const points = new PointSet(new Workspace(pool), { positions });
    for (let k = 0; k < points.count; k++) points.place(k, positions[3 * k] / 120, positions[3 * k + 1] / 80);
    await points.locate(base);
    return { points, system: await prepareSystem(points, base, PAPER_REGULARISATION, base) };
  });
  const cell = { prepareMs, bytes: system.stencil.byteLength + system.right.byteLength, points };
  for (const solver of solvers) {
    if (solver === 'cholesky' && choleskyBytes(base) > 300e6) continue;
    const [solution, ms] = await timed(() => solveSystem(system, solver, PRECISION_MM));
    cell[solver] = { ...solution, ms };
  }
  return cell;
}

export default async function (bench) {
  const clouds = COUNTS.map(ripples);
  // Starts the workers and compiles the kernels.
  await measure(clouds[1], 150, SOLVERS.slice(0, 1), bench.pool);
  const largest = await measure(clouds[2], 316, SOLVERS.slice(0, 1), bench.pool);
  const rows = [];
  for (const positions of clouds) {
    const row = [];
    for (const side of SIDES) {
      const cell =
        side * side <= positions.length / 3 ? await measure(positions, side, SOLVERS, bench.pool) : undefined;
      row.push(cell && { ...cell, points: undefined });
    }
    rows.push(row);
  }
  const table = (title, text) => {
    bench.print(
      `${title}\n  ${'points \\ control'.padEnd(17)}${SIDES.map((side) => String(side * side).padStart(20)).join('')}`,
    );
    for (const [k, row] of rows.entries()) {
      bench.print(
        String(COUNTS[k]).padEnd(17) + row.map((cell) => ((cell && text(cell)) || '-').padStart(20)).join(''),
      );
    }
  };
  const solved = (solver) => (cell) => cell[solver] && `${cell[solver].ms.toFixed(0)} ms (${cell[solver].iterations})`;
  table(
    'Table 2: preparation, and the size of the system',
    (cell) => `${cell.prepareMs.toFixed(0)} ms ${(cell.bytes / 1e3).toFixed(0)} kB`,
  );
  table('Table 3: Gauss-Seidel (sweeps)', solved('gauss-seidel'));
  table('Table 4: band Cholesky, where its factor is under 300 MB', solved('cholesky'));
  table('The default: conjugate gradients (steps)', solved('conjugate-gradient'));
  const tenfold = (small, large) => `${(large / small).toFixed(1)} times the time`;
  bench.print(`Ten times the points: preparing takes ${tenfold(rows[1][1].prepareMs, rows[2][1].prepareMs)}.`);
  bench.print(
    `Ten times the control points: solving takes ${tenfold(...[2, 3].map((k) => rows[2][k]['conjugate-gradient'].ms))}.`,
  );

  const file = join(bench.scratch, 'million.ply');
  const properties = ['x', 'y', 'z'].map((name) => `property double ${name}\n`).join('');
  const header = `ply\nformat binary_little_endian 1.0\nelement vertex ${COUNTS[2]}\n${properties}end_header\n`;
  writeFileSync(file, Buffer.concat([Buffer.from(header), Buffer.from(clouds[2].buffer)]));
  const options = ['--method', 'surface', '--control', '316x316', '--out', join(bench.scratch, 'million.igs')];
  await bench.turnstone('fit a million points with 316 × 316', 'fit', file, ...options);

  const { net, ms } = largest['conjugate-gradient'];
  await largest.points.project(net, 0.01);
  const peer = await bench.peer('spline', COUNTS[2], 316);
  bench.print(
    `RMS distance ${rms(largest.points.column('distance')).toFixed(4)} mm; the peer's residual ${peer.rms.toFixed(4)} mm.`,
  );
  bench.ratio(
    'Prepare and solve, 10⁶ points and 10⁵ control points',
    (largest.prepareMs + ms) / 1000,
    peer.prepareSeconds + peer.solveSeconds,
  );
}
