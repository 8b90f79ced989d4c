import { controlCount } from './knots.ts';
import type { NurbsCurve, NurbsSurface } from './types.ts';

/** The polynomial curve (w · point, w), one dimension up. */
export function toHomogeneous({ degree, knots, dimension, points, weights }: NurbsCurve): NurbsCurve {
  const count = points.length / dimension;
  const lifted = new Float64Array(count * (dimension + 1));
  for (let i = 0; i < count; i++) {
    const weight = weights ? weights[i] : 1;
    for (let k = 0; k < dimension; k++) lifted[i * (dimension + 1) + k] = weight * points[i * dimension + k];
    lifted[i * (dimension + 1) + dimension] = weight;
  }
  return { degree, knots, dimension: dimension + 1, points: lifted };
}

export function fromHomogeneous({ degree, knots, dimension: width, points: lifted }: NurbsCurve): NurbsCurve {
  const dimension = width - 1;
  const weights = Float64Array.from({ length: lifted.length / width }, (_, i) => lifted[i * width + dimension]);
  const points = new Float64Array(weights.length * dimension);
  for (let i = 0; i < weights.length; i++) {
    for (let k = 0; k < dimension; k++) points[i * dimension + k] = lifted[i * width + k] / weights[i];
  }
  return { degree, knots, dimension, points, weights };
}

/** Swaps rows and columns of a grid whose entries are `width` numbers each. */
export function transposeGrid(grid: Float64Array, rows: number, width: number): Float64Array {
  const columns = grid.length / (rows * width);
  const swapped = new Float64Array(grid.length);
  for (let i = 0; i < rows; i++) {
    for (let j = 0; j < columns; j++) {
      for (let k = 0; k < width; k++) swapped[(j * rows + i) * width + k] = grid[(i * columns + j) * width + k];
    }
  }
  return swapped;
}

/** Exchanges u and v, which turns the normal over. */
export function swapDirections(surface: NurbsSurface): NurbsSurface {
  const { degreeU, degreeV, countU, countV, knotsU, knotsV, points, weights } = surface;
  return {
    degreeU: degreeV,
    degreeV: degreeU,
    countU: countV,
    countV: countU,
    knotsU: knotsV,
    knotsV: knotsU,
    points: transposeGrid(points, countU, 3),
    weights: weights && transposeGrid(weights, countU, 1),
  };
}

export type Direction = 'u' | 'v';

/**
 * Applies a linear curve operation to a surface, which it sees as one curve whose control points are whole rows:
 * `editSurface(surface, 'v', (rows) => insertKnots(rows, [0.5]))`.
 */
export function editSurface(
  surface: NurbsSurface,
  direction: Direction,
  edit: (rows: NurbsCurve) => NurbsCurve,
): NurbsSurface {
  if (direction === 'v') return swapDirections(editSurface(swapDirections(surface), 'u', edit));
  const { degreeU, knotsU, countV, weights } = surface;
  const net: NurbsCurve = { degree: degreeU, knots: knotsU, dimension: 3, points: surface.points, weights };
  const flat = weights ? toHomogeneous(net) : net;
  const rows = edit({ ...flat, dimension: flat.dimension * countV });
  const edited = weights ? fromHomogeneous({ ...rows, dimension: 4 }) : rows;
  return {
    ...surface,
    degreeU: rows.degree,
    knotsU: rows.knots,
    countU: controlCount(rows.knots, rows.degree),
    points: edited.points,
    weights: edited.weights,
  };
}
