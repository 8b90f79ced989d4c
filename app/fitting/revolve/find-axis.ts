import { Matrix, pseudoInverse } from 'ml-matrix';
import { minimise, NormalEquations } from '../../geometry/least-squares.ts';
import { principalAxes, symmetricEigen3 } from '../../geometry/principal-axes.ts';
import type { Rigid } from '../../geometry/rigid.ts';
import { cross, dot, subtract, type Vec3, vec3At } from '../../geometry/vec3.ts';
import { shifted, tilted } from '../features/frames.ts';
import { axisOf, type Facets, facetCount, facetsIn, fewFacets, frameAlong, toLocal } from '../features/survey.ts';

export interface Axis {
  /** Its z axis is the axis. */
  frame: Rigid;
  /** Of the points: those whose normals meet the axis. */
  share: number;
}

/** The sine by which a normal may miss the axis. */
export const MISS = 0.07;

/** Per local facet, the part of its normal that goes round the z axis: none, on a surface of revolution. */
export function missesOf({ positions, normals }: Facets): Float64Array {
  const misses = new Float64Array(positions.length / 3);
  for (let i = 0; i < misses.length; i++) {
    const x = positions[3 * i];
    const y = positions[3 * i + 1];
    misses[i] = (x * normals[3 * i + 1] - y * normals[3 * i]) / (Math.sqrt(x * x + y * y) || 1);
  }
  return misses;
}

/** The frame after a tilt (a, b) and a shift (x, y). */
export const movedAxis = (frame: Rigid, [x, y, a = 0, b = 0]: ArrayLike<number> & Iterable<number>): Rigid =>
  tilted(shifted(frame, [x, y, 0]), a, b);

/** The directions of the rotations that the normals resist least (the linear complexes of Pottmann and Randrup). */
function complexDirections(facets: Facets, centroid: Vec3): Vec3[] {
  const rows = Array.from({ length: facetCount(facets) }, (_, i) => vec3At(facets.normals, i));
  const normals = new Matrix(rows);
  const moments = new Matrix(rows.map((normal, i) => cross(subtract(vec3At(facets.positions, i), centroid), normal)));
  const scatter = normals.transpose().mmul(normals);
  const rest = moments.sub(normals.mmul(pseudoInverse(scatter, 1e-6).mmul(normals.transpose().mmul(moments))));
  return [rest.transpose().mmul(rest), scatter].flatMap((matrix) => symmetricEigen3(matrix.to1DArray()).vectors);
}

/** The axis along the frame's z that the normals pass closest to, under a robust loss at each of the `scales` in turn. */
export function placeAxis(facets: Facets, start: Rigid, scales = [Infinity, 4 * MISS, MISS, MISS / 2]): Rigid {
  const { positions, normals } = facetsIn(start, facets);
  let frame = start;
  for (const scale of scales) {
    const equations = new NormalEquations(2);
    for (const [i, miss] of missesOf(facetsIn(frame, facets)).entries()) {
      const [nx, ny] = vec3At(normals, i);
      equations.add([ny, -nx], positions[3 * i] * ny - positions[3 * i + 1] * nx, 1 / (1 + (miss / scale) ** 2) ** 2);
    }
    const [x, y] = equations.solve(1e-6) ?? [0, 0];
    frame = shifted(start, [x, y, 0]);
  }
  return frame;
}

export function polishAxis(facets: Facets, start: Rigid): Rigid {
  const missesAt = (change: Float64Array): Float64Array => missesOf(facetsIn(movedAxis(start, change), facets));
  return movedAxis(start, minimise([0, 0, 0, 0], missesAt, { robustScale: MISS / 2, maxIterations: 12 }).parameters);
}

/** The axis that most normals meet. One along `preferred` wins a tie, as on a sphere. */
export function findAxis(facets: Facets, preferred?: Vec3): Axis {
  const [few, more] = [fewFacets(facets, 400), fewFacets(facets, 3000)];
  const { centroid, axes, variances } = principalAxes(more.positions);
  const starts = [...(preferred ? [preferred] : []), ...complexDirections(more, centroid), ...axes]
    .filter((direction, i, all) => all.slice(0, i).every((other) => Math.abs(dot(other, direction)) < 0.99))
    .map((direction) => placeAxis(few, frameAlong(direction, centroid)));
  const costOf = (frame: Rigid): number => {
    // A far axis turns the points as a translation would, which suits every extrusion.
    if (Math.hypot(...toLocal(frame, Float64Array.from(centroid)).subarray(0, 2)) > 20 * Math.sqrt(variances[0]))
      return Infinity;
    const cost = missesOf(facetsIn(frame, more)).reduce((sum, miss) => sum + miss ** 2 / (miss ** 2 + MISS ** 2), 0);
    return preferred && Math.abs(dot(axisOf(frame), preferred)) > 0.999 ? 0.9 * cost : cost;
  };
  const best = [frameAlong(axes[0], centroid), ...starts, ...starts.map((start) => polishAxis(few, start))]
    .map((candidate) => ({ frame: candidate, cost: costOf(candidate) }))
    .reduce((a, b) => (b.cost < a.cost ? b : a));
  // On a washer few points say where the axis is, so the last word is given to many.
  const frame = placeAxis(fewFacets(facets, 12_000), best.frame, [MISS, MISS]);
  const misses = missesOf(facetsIn(frame, more));
  return { frame, share: misses.filter((miss) => Math.abs(miss) < MISS).length / misses.length };
}
