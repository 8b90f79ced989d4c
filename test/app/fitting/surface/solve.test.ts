import { Matrix, solve } from 'ml-matrix';
import { describe, expect, it } from 'vitest';
import {
  CLOSED,
  columnsOf,
  evaluatorOf,
  knotsOf,
  netThrough,
  OPEN,
  respace,
  sitesOf,
  sizeOf,
  subdivide,
  surfaceOf,
} from '../../../../app/fitting/surface/net.ts';
import { findCrossings } from '../../../../app/fitting/surface/refine/crossings.ts';
import { untangle } from '../../../../app/fitting/surface/refine/untangle.ts';
import { Workspace } from '../../../../app/fitting/surface/solve/kernel.ts';
import { PAPER_REGULARISATION, prepareSystem } from '../../../../app/fitting/surface/solve/normal-system.ts';
import { PointSet } from '../../../../app/fitting/surface/solve/point-set.ts';
import { SOLVERS, solveSystem } from '../../../../app/fitting/surface/solve/solvers.ts';
import { seededRandom } from '../../../../app/geometry/random.ts';
import { Basis } from '../../../../app/nurbs/basis.ts';
import { clampSurface } from '../../../../app/nurbs/edit-surface.ts';
import { evenBreaks } from '../../../../app/nurbs/knots.ts';
import { signedDistances } from '../../../../app/nurbs/signed-distance.ts';
import { inlinePool } from '../../../../app/parallel/task.ts';
import { createPool } from '../../../../main/workers/node-link.ts';
import { pointsOn, waves } from './shapes.ts';

const { sin, cos, PI } = Math;
const uneven = { breaksU: [0, 0.2, 0.3, 0.7, 1], breaksV: [0, 0.1, 0.25, 0.3, 0.5, 0.6, 0.8, 0.9, 1] };
const tube = (u, v) => [(9 + u) * cos(2 * PI * v), 7 * sin(2 * PI * v), 20 * u];
const egg = (u, v) => [9 * sin(PI * u) * cos(2 * PI * v), 7 * sin(PI * u) * sin(2 * PI * v), 12 * cos(PI * u)];
const worst = (a, b) => a.reduce((most, value, k) => Math.max(most, Math.abs(value - b[k])), 0);

async function placed(net, shape, count, pool = inlinePool()) {
  const random = seededRandom(3);
  const parameters = Array.from({ length: count }, () => [random.uniform(), random.uniform()]);
  const positions = Float64Array.from(
    parameters.flatMap(([u, v]) => shape(u, v).map((x) => x + 0.1 * random.gaussian())),
  );
  const confidence = Float32Array.from(parameters, () => 0.2 + 0.8 * random.uniform());
  const points = new PointSet(new Workspace(pool), { positions, confidence });
  for (const [k, [u, v]] of parameters.entries()) points.place(k, u, v);
  await points.locate(net);
  return { points, parameters, positions };
}

function basisRows(net, parameters) {
  const [alongU, alongV] = [new Basis(knotsOf(net.breaksU, false), 3), new Basis(knotsOf(net.breaksV, net.wraps), 3)];
  const rows = new Matrix(parameters.length, sizeOf(net));
  for (const [k, [u, v]] of parameters.entries()) {
    const [i, j] = [alongU.evaluate(u), alongV.evaluate(v)];
    for (let n = 0; n < 16; n++) {
      rows.set(
        k,
        (i + (n >> 2)) * columnsOf(net) + ((j + (n & 3)) % columnsOf(net)),
        alongU.values[n >> 2] * alongV.values[n & 3],
      );
    }
  }
  return rows;
}

describe('the stencil solvers', () => {
  it.each([
    ['an open patch', OPEN, waves],
    ['a tube', { ...OPEN, wraps: true }, tube],
  ])('solve equation 7 as dense algebra does, on %s', async (_name, form, shape) => {
    const net = netThrough({ ...form, ...uneven }, (u, v) => shape(u, v).map((x) => 0.9 * x));
    const { points, parameters, positions } = await placed(net, shape, 500);
    const { alpha, beta } = PAPER_REGULARISATION;
    const identity = Matrix.eye(sizeOf(net));
    const r = basisRows(net, parameters);
    const weighted = r.transpose().mulRowVector([...points.column('weight')]);
    const sites = [...sitesOf(net.breaksU, false)].flatMap((u) =>
      [...sitesOf(net.breaksV, net.wraps)].map((v) => [u, v]),
    );
    const b = basisRows(net, sites).sub(identity);
    const left = weighted.mmul(r).add(b.transpose().mmul(b).mul(alpha)).add(identity.mul(beta));
    const right = weighted
      .mmul(Matrix.from1DArray(500, 3, positions))
      .add(Matrix.from1DArray(sizeOf(net), 3, net.points).mul(beta));
    const expected = solve(left, right).to1DArray();
    const system = await prepareSystem(points, net, PAPER_REGULARISATION);
    for (const solver of SOLVERS) {
      const solution = await solveSystem(system, solver, 1e-11);
      expect(worst(solution.net.points, expected), solver).toBeLessThan(solver === 'gauss-seidel' ? 1e-4 : 1e-8);
      if (solver === 'cholesky') expect(solution.iterations).toBe(1);
    }
  });

  it('agree on a surface with poles', async () => {
    const net = netThrough({ ...CLOSED, ...uneven }, (u, v) => egg(u, v).map((x) => 0.9 * x));
    const system = await prepareSystem((await placed(net, egg, 800)).points, net, PAPER_REGULARISATION);
    const first = (await solveSystem(system, SOLVERS[0], 1e-10)).net;
    expect(evaluatorOf(first)(0, 0.3)[2]).toBeCloseTo(12, 0);
    for (const solver of SOLVERS.slice(1))
      expect(worst((await solveSystem(system, solver, 1e-10)).net.points, first.points)).toBeLessThan(1e-4);
  });

  it('give the same net on several cores as on one, from storage that does not grow with the points', async () => {
    const net = netThrough({ ...OPEN, breaksU: evenBreaks(230), breaksV: evenBreaks(220) }, waves);
    const pool = createPool();
    const nets = [];
    try {
      for (const cores of [inlinePool(), pool]) {
        const system = await prepareSystem((await placed(net, waves, 40_000, cores)).points, net, PAPER_REGULARISATION);
        expect(system.stencil.length).toBe(49 * sizeOf(net));
        nets.push((await solveSystem(system, 'conjugate-gradient', 3e-3)).net.points);
      }
    } finally {
      pool.close();
    }
    expect(worst(nets[0], net.points)).toBeGreaterThan(0.05);
    expect(worst(nets[0], nets[1])).toBeLessThan(1e-8);
  });
});

it('projects as the plain projector does, across the seam and the poles', async () => {
  const net = netThrough({ ...CLOSED, breaksU: evenBreaks(12), breaksV: evenBreaks(12) }, egg);
  const { points, parameters, positions } = await placed(net, egg, 1500);
  for (const [k, [u, v]] of parameters.entries()) points.place(k, Math.abs(u - 0.03), (v + 0.05) % 1);
  await points.project(net, 1e-5);
  const expected = signedDistances([{ surface: clampSurface(surfaceOf(net)) }], positions);
  expect(worst(points.column('distance'), expected)).toBeLessThan(1e-4);
});

it('inserts knots without moving the surface', () => {
  const net = netThrough({ ...CLOSED, ...uneven }, egg);
  const finer = respace(net, { ...net, breaksU: subdivide(net.breaksU, 2), breaksV: subdivide(net.breaksV, 3) });
  const [before, after] = [net, finer]
    .map(evaluatorOf)
    .map((shape) => pointsOn((u, v) => [...shape(u, v).subarray(0, 3)], 100));
  expect(worst(before, after)).toBeLessThan(1e-10);
});

it('finds a surface that passes through itself, and takes back only the moves that made it', () => {
  const sound = netThrough({ ...CLOSED, breaksU: evenBreaks(16), breaksV: evenBreaks(16) }, egg);
  const moved = { ...sound, points: sound.points.map((x) => 1.01 * x) };
  expect(findCrossings(moved)).toEqual([]);
  moved.points.set([-60, 0, 0], 3 * (9 * 16 + 1));
  expect(findCrossings(moved).length).toBeGreaterThan(0);
  const { net, crossed } = untangle(moved, sound);
  expect([crossed, findCrossings(net)]).toEqual([false, []]);
  expect(net.points[2]).toBe(moved.points[2]);
});
