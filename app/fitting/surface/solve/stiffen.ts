import { clamp, mean } from '../../../geometry/statistics.ts';
import { columnsOf, type Net, rowsOf, sizeOf } from '../net.ts';
import { CENTRE, NODE, STENCIL } from './layout.ts';
import type { NormalSystem } from './normal-system.ts';

/** Ripples shorter than about 2π times this many point spacings are damped. */
const RIPPLE = 0.5;
/** Below this a bending term adds nothing to α; above the other it only slows the solver. */
const [WEAKEST, STIFFEST] = [0.01, 50];

/** Per control point, the distance to the next along u and along v; at an open end, to the one before. */
function stepsOf(net: Net): Float64Array[] {
  const { points, wraps } = net;
  const [size, columns] = [sizeOf(net), columnsOf(net)];
  const gap = (a: number, b: number): number =>
    Math.sqrt(
      (points[3 * a] - points[3 * b]) ** 2 +
        (points[3 * a + 1] - points[3 * b + 1]) ** 2 +
        (points[3 * a + 2] - points[3 * b + 2]) ** 2,
    );
  const [alongU, alongV] = [new Float64Array(size), new Float64Array(size)];
  for (let node = 0; node < size; node++) {
    alongU[node] = gap(node, node + columns < size ? node + columns : node - columns);
    alongV[node] = gap(node, (node + 1) % columns ? node + 1 : wraps ? node + 1 - columns : node - 1);
  }
  return [alongU, alongV];
}

/** Resists any bend of three control points in a line, `stride` apart in the stencil, that `anchor` does not have. */
function addBend(
  { stencil, right }: NormalSystem,
  nodes: number[],
  stride: number,
  share: number,
  stiffness: number,
  anchor: Net,
): void {
  const factors = [2 - 2 * share, -2, 2 * share];
  for (let a = 0; a < 3; a++) {
    for (let b = 0; b < 3; b++) {
      const value = stiffness * factors[a] * factors[b];
      stencil[STENCIL * nodes[a] + CENTRE + stride * (b - a)] += value;
      for (let axis = 0; axis < 3; axis++) right[NODE * nodes[a] + axis] += value * anchor.points[3 * nodes[b] + axis];
    }
  }
}

/**
 * A knot line runs across the whole surface, so far from the detail that needed it there are cells much thinner than
 * the points are apart. A bending term in true lengths keeps those from rippling, and leaves all others alone.
 */
export function stiffenThinCells(system: NormalSystem, shape: Net, spacingMm: number): void {
  const { net } = system;
  const [rows, columns] = [rowsOf(net), columnsOf(net)];
  const steps = stepsOf(net);
  for (let node = 0; node < rows * columns; node++) {
    const column = node % columns;
    for (let axis = 0; axis < 2; axis++) {
      const before = axis ? node - column + ((column + columns - 1) % columns) : node - columns;
      const after = axis ? node - column + ((column + 1) % columns) : node + columns;
      if (before < 0 || after >= rows * columns || (axis && !net.wraps && after - before !== 2)) continue;
      const length = (steps[axis][before] + steps[axis][node]) / 2;
      const stiffness = (RIPPLE ** 4 * spacingMm * spacingMm * steps[1 - axis][node]) / (length * length * length);
      if (!(stiffness > WEAKEST && length > 1e-6 * spacingMm)) continue;
      const share = clamp(steps[axis][before] / (2 * length), 0.1, 0.9);
      addBend(system, [before, node, after], axis ? 1 : 7, share, Math.min(STIFFEST, stiffness), shape);
    }
  }
}

/**
 * Towards a pole the rings crowd their control points far closer than the rings are to each other, and would follow
 * the noise. A bending term along each such ring leaves it the resolution of the surface around it.
 */
export function stiffenRings(system: NormalSystem): void {
  const { net, stencil } = system;
  const [rows, columns] = [rowsOf(net), columnsOf(net)];
  const [alongU, alongV] = stepsOf(net);
  const meanOf = (values: Float64Array, row: number, width = 1): number =>
    width * mean(values.subarray(width * row * columns, width * (row + 1) * columns));
  for (let row = 2; row < rows - 2; row++) {
    const crowding = Math.min(
      columns / 10,
      Math.min(meanOf(alongU, row - 1), meanOf(alongU, row)) / meanOf(alongV, row),
    );
    if (!(crowding > 2)) continue;
    const stiffness = 0.2 * meanOf(stencil, row, STENCIL) * (crowding / Math.PI) ** 4;
    for (let column = 0; column < columns; column++) {
      addBend(
        system,
        [0, 1, 2].map((k) => row * columns + ((column + k) % columns)),
        1,
        0.5,
        stiffness,
        net,
      );
    }
  }
}
