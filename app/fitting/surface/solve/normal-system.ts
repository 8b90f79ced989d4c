import { Basis } from '../../../nurbs/basis.ts';
import { columnsOf, DEGREE, knotsOf, type Net, rowsOf, sitesOf, sizeOf } from '../net.ts';
import type { Workspace } from './kernel.ts';
import { CENTRE, NODE, STENCIL, writeLayout, writeNodes } from './layout.ts';
import { POINT_GRAIN, type PointSet } from './point-set.ts';

export interface Regularisation {
  /** Keeps control points near the surface, which smooths it. */
  alpha: number;
  /** Keeps control points near where they were. Above zero, it makes the system definite whatever the data. */
  beta: number;
}

export const PAPER_REGULARISATION: Regularisation = { alpha: 0.1, beta: 0.001 };

/** The generalised normal equations (equation 7) in stencil storage, whose size does not depend on the points. */
export interface NormalSystem {
  workspace: Workspace;
  net: Net;
  /** The address of the net's layout. */
  layout: number;
  stencil: Float64Array;
  right: Float64Array;
  /** How many points went into it. */
  points: number;
}

/** Control rows that are worth a message to another core. */
export const rowGrain = (net: Net): number => 8000 / columnsOf(net);

/** Along one direction: the bands of B and of BᵀB, 7 wide, where B is the basis at the Greville parameters. */
function grevilleBands(
  breaks: number[],
  wraps: boolean,
): { plain: Float64Array; turned: Float64Array; squared: Float64Array } {
  const sites = sitesOf(breaks, wraps);
  const count = sites.length;
  const basis = new Basis(knotsOf(breaks, wraps), DEGREE);
  const [plain, turned, squared] = [0, 1, 2].map(() => new Float64Array(7 * count));
  for (let site = 0; site < count; site++) {
    const first = basis.evaluate(sites[site]);
    const own = (site - first + count) % count;
    for (let a = 0; a <= DEGREE; a++) {
      const node = (first + a) % count;
      plain[7 * site + 3 + a - own] = turned[7 * node + 3 + own - a] = basis.values[a];
      for (let b = 0; b <= DEGREE; b++) squared[7 * node + 3 + b - a] += basis.values[a] * basis.values[b];
    }
  }
  return { plain, turned, squared };
}

/** α (B − I)ᵀ(B − I), built from the two directions because B is their tensor product. */
function writeAlphaTerm({ net, stencil }: NormalSystem, alpha: number): void {
  const u = grevilleBands(net.breaksU, false);
  const { plain, turned, squared } = grevilleBands(net.breaksV, net.wraps);
  for (let i = 0, at = 0; i < u.plain.length; i += 7) {
    for (let j = 0; j < plain.length; j += 7) {
      for (let a = i; a < i + 7; a++) {
        const [bothU, plainU, turnedU] = [alpha * u.squared[a], alpha * u.plain[a], alpha * u.turned[a]];
        for (let b = j; b < j + 7; b++) stencil[at++] = bothU * squared[b] - plainU * plain[b] - turnedU * turned[b];
      }
      stencil[at - STENCIL + CENTRE] += alpha;
    }
  }
}

async function addPoints({ workspace, net, layout, stencil, right }: NormalSystem, points: PointSet): Promise<void> {
  const { memory, kernel } = workspace;
  const release = memory.mark();
  const cells = (net.breaksU.length - 1) * (net.breaksV.length - 1);
  const starts = memory.allocate(Int32Array, cells + 2).byteOffset;
  const order = memory.allocate(Int32Array, points.count).byteOffset;
  kernel.sortByCell(points.bins.byteOffset, points.count, cells, starts, order);
  const values = [layout, points.records.byteOffset, starts, order, stencil.byteOffset, right.byteOffset];
  const rows = rowsOf(net);
  await workspace.spread('assemble', values, 0, rows, Math.max(4, (rows * POINT_GRAIN) / points.count));
  release();
}

/**
 * The preparation phase, for points that are located on `net`. β holds the net at `anchor`. α smooths the change from
 * `shape`, a net on the same knots, so that unmeasured regions keep that shape; without one it smooths the net itself.
 */
export async function prepareSystem(
  points: PointSet,
  net: Net,
  { alpha, beta }: Regularisation,
  shape?: Net,
  anchor: Net = net,
): Promise<NormalSystem> {
  const { workspace } = points;
  const { memory } = workspace;
  const size = sizeOf(net);
  const stencil = memory.allocate(Float64Array, STENCIL * size);
  const right = memory.allocate(Float64Array, NODE * size);
  const system = { workspace, net, layout: writeLayout(memory, net), stencil, right, points: points.count };
  writeAlphaTerm(system, alpha);
  if (shape) {
    const values = [system.layout, stencil.byteOffset, writeNodes(memory, shape.points).byteOffset, right.byteOffset];
    await workspace.spread('multiply', values, 0, rowsOf(net), rowGrain(net));
  }
  for (let node = 0; node < size; node++) {
    stencil[STENCIL * node + CENTRE] += beta;
    for (let axis = 0; axis < 3; axis++) right[NODE * node + axis] += beta * anchor.points[3 * node + axis];
  }
  await addPoints(system, points);

  return system;
}
