import { NormalEquations } from '../../../geometry/least-squares.ts';
import { principalAxes } from '../../../geometry/principal-axes.ts';
import { addScaled, dot, subtract, type Vec3, vec3At } from '../../../geometry/vec3.ts';
import { columnsOf, type Net, rowsOf } from '../net.ts';
import { CENTRE, NODE, STENCIL } from './layout.ts';

/**
 * A pole is smooth (G1) when its row is one point and the next row lies in a plane through it. Both rows are therefore
 * one affine image of a fixed plane figure: three unknown vectors in place of two rows of them.
 */
export interface Pole {
  /** The first of the two rows. */
  firstRow: number;
  /** Per control point of the two rows: 1 and its two coordinates in the figure. */
  figure: Vec3[];
}

/** The nodes of the pole's own row, then of the ring next to it. */
export function poleRows(net: Net): { tip: number[]; ring: number[] }[] {
  const [rows, columns] = [rowsOf(net), columnsOf(net)];
  const nodesOf = (row: number): number[] => Array.from({ length: columns }, (_, j) => row * columns + j);
  const ends = [
    { tip: nodesOf(0), ring: nodesOf(1) },
    { tip: nodesOf(rows - 1), ring: nodesOf(rows - 2) },
  ];
  return ends.filter((_, end) => net.poles[end]);
}

/** Moves the control points round each pole, in place, to the nearest smooth arrangement. */
export function smoothPoles(net: Net): Pole[] {
  return poleRows(net).map(({ tip, ring }) => {
    const centre = principalAxes(net.points, tip).centroid;
    const [x, y] = principalAxes(net.points, ring).axes;
    const inPlane = ring.map((node): Vec3 => {
      const offset = subtract(vec3At(net.points, node), centre);
      return [1, dot(offset, x), dot(offset, y)];
    });
    for (const [j, [, a, b]] of inPlane.entries()) {
      net.points.set(centre, 3 * tip[j]);
      net.points.set(addScaled(addScaled(centre, x, a), y, b), 3 * ring[j]);
    }
    const atTip = tip.map((): Vec3 => [1, 0, 0]);
    return {
      firstRow: Math.min(tip[0], ring[0]) / tip.length,
      figure: tip[0] === 0 ? [...atTip, ...inPlane] : [...inPlane, ...atTip],
    };
  });
}

/** A function that solves the pole's own block of the system: from a residual to the best move of its two rows. */
export function poleSolver(
  { firstRow, figure }: Pole,
  stencil: Float64Array,
): (residual: Float64Array, move: Float64Array) => void {
  const columns = figure.length / 2;
  const start = firstRow * columns;
  const equations = new NormalEquations(3);
  for (const [k, own] of figure.entries()) {
    const [row, column] = [Math.floor(k / columns), k % columns];
    for (let term = 0; term < 14; term++) {
      const [otherRow, along] = [Math.floor(term / 7), (term % 7) - 3];
      const entry = stencil[STENCIL * (start + k) + CENTRE + 7 * (otherRow - row) + along];
      const other = figure[otherRow * columns + ((column + along + columns) % columns)];
      for (let ab = 0; ab < 9; ab++) equations.matrix[ab] += entry * own[Math.floor(ab / 3)] * other[ab % 3];
    }
  }
  const inverse = [0, 1, 2].map((unit) => {
    equations.right.fill(0)[unit] = 1;
    return vec3At(equations.solve(1e-12) ?? [0, 0, 0], 0);
  });
  return (residual, move) => {
    for (let axis = 0; axis < 3; axis++) {
      let solved: Vec3 = [0, 0, 0];
      const pull = figure.reduce<Vec3>(
        (sum, own, k) => addScaled(sum, own, residual[NODE * (start + k) + axis]),
        [0, 0, 0],
      );
      for (let unit = 0; unit < 3; unit++) solved = addScaled(solved, inverse[unit], pull[unit]);
      for (let k = 0; k < figure.length; k++) move[NODE * (start + k) + axis] = dot(figure[k], solved);
    }
  };
}
