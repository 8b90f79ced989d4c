import { addScaled, dot, subtract, type Vec3, vec3At } from '../../../geometry/vec3.ts';
import { columnsOf, type Net, rowsOf } from '../net.ts';
import { poleRows } from '../solve/poles.ts';
import { findCrossings } from './crossings.ts';

const TAKE_BACK = [
  { share: 0.6, margin: 0 },
  { share: 1, margin: 0 },
  { share: 1, margin: 1 },
  { share: 1, margin: 3 },
];
const IRONING_ROUNDS = 6;
const MOST_IRONED = 60;

/** The control points that shape a knot cell, and those within `margin` of them. */
function nodesAround(net: Net, cell: number, margin: number): number[] {
  const [rows, columns, spansV] = [rowsOf(net), columnsOf(net), net.breaksV.length - 1];
  const [row, column] = [Math.floor(cell / spansV), cell % spansV];
  const nodes: number[] = [];
  for (let i = Math.max(0, row - margin); i < Math.min(rows, row + 4 + margin); i++) {
    for (let j = column - margin; j < column + 4 + margin; j++) {
      if (net.wraps || (j >= 0 && j < columns)) nodes.push(i * columns + ((j + 2 * columns) % columns));
    }
  }
  return nodes;
}

/** Moves each of these control points, in place, towards the middle of its four neighbours, which opens a fold. */
function relax(net: Net, nodes: Set<number>): void {
  const [rows, columns] = [rowsOf(net), columnsOf(net)];
  const [first, last] = [net.poles[0] ? 2 : 1, rows - (net.poles[1] ? 3 : 2)];
  for (const node of [...nodes, ...nodes]) {
    const [row, column] = [Math.floor(node / columns), node % columns];
    if (row < first || row > last || (!net.wraps && (column === 0 || column === columns - 1))) continue;
    const beside = [1, columns - 1].map((step) => row * columns + ((column + step) % columns));
    for (let axis = 0; axis < 3; axis++) {
      const around = [...beside, node - columns, node + columns].reduce(
        (sum, other) => sum + net.points[3 * other + axis],
        0,
      );
      net.points[3 * node + axis] = net.points[3 * node + axis] / 2 + around / 8;
    }
  }
}

/** `before`, at the heights along `up` that `moved` has. Where `before` is a height field, this cannot fold either. */
export function withHeightsOf(moved: Net, before: Net, up: Vec3): Net {
  const points = before.points.slice();
  for (let node = 0; node < points.length / 3; node++) {
    const point = vec3At(points, node);
    points.set(addScaled(point, up, dot(subtract(vec3At(moved.points, node), point), up)), 3 * node);
  }
  return { ...before, points };
}

/**
 * Takes back the moves from `before`, a net on the same knots, around every crossing. What remains after that was too
 * small to be seen on the coarser knots of `before`, and is ironed out.
 */
export function untangle(moved: Net, before: Net, kept?: Uint8Array): { net: Net; crossed: boolean } {
  const spansV = moved.breaksV.length - 1;
  const net = { ...moved, points: moved.points.slice() };
  let crossings = findCrossings(net, { kept });
  for (let round = 0; round < TAKE_BACK.length + IRONING_ROUNDS && crossings.length > 0; round++) {
    // Ironing is for creases. Over a wide tangle it would only shrink the surface.
    if (round === TAKE_BACK.length && crossings.length > MOST_IRONED) return { net: moved, crossed: true };
    const around = (margin: number): Set<number> =>
      new Set(crossings.flatMap((cell) => nodesAround(net, cell, margin)));
    const { share, margin } = TAKE_BACK[round] ?? { share: 0, margin: (round - TAKE_BACK.length) >> 1 };
    const [nodes, suspects] = [around(margin), around(margin + 3)];
    for (const { tip, ring } of poleRows(net)) {
      if ([...tip, ...ring].some((node) => nodes.has(node))) for (const node of [...tip, ...ring]) nodes.add(node);
    }
    for (const node of nodes) {
      for (let k = 3 * node; k < 3 * node + 3; k++) net.points[k] += share * (before.points[k] - net.points[k]);
    }
    if (share === 0) relax(net, nodes);
    const isSuspect = (cell: number): boolean =>
      suspects.has(Math.floor(cell / spansV) * columnsOf(net) + (cell % spansV));
    crossings = findCrossings(net, { suspects: isSuspect, kept });
  }
  return { net, crossed: crossings.length > 0 };
}
