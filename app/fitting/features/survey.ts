import { gather, indicesWhere } from '../../geometry/cloud.ts';
import { DisjointSets } from '../../geometry/disjoint-sets.ts';
import { KdTree } from '../../geometry/kd-tree.ts';
import { pointSpacing } from '../../geometry/normals.ts';
import { principalAxes } from '../../geometry/principal-axes.ts';
import { sampleIndices } from '../../geometry/random.ts';
import { frameFromAxes, invert, type Rigid, transformPositions } from '../../geometry/rigid.ts';
import { clamp } from '../../geometry/statistics.ts';
import { type Plane, perpendiculars, type Vec3 } from '../../geometry/vec3.ts';
import type { FitInput } from '../method.ts';
import { diagonalOf, samplePositions } from '../prepare/prepare-cloud.ts';

/** Points, each with a unit normal of either sign. Both arrays are flat xyz. */
export interface Facets {
  positions: Float64Array;
  normals: Float64Array;
}

/** What the sweeps need to know of a cloud: a sample with normals to search in, and all its points to refine on. */
export interface Survey {
  all: Float64Array;
  sample: Facets;
  /** Of the sample. */
  tree: KdTree;
  /** Between the points of the sample. */
  spacing: number;
  size: number;
  noiseMm: number;
  toleranceMm: number;
  floor?: Plane;
}

/** More points than this change no fit by a measurable amount. */
const MOST_REFINED = 400_000;
/** The error of a normal that the number of neighbours aims for, in radians. */
const NORMAL_ERROR = 0.03;

/** Along a laser stripe the nearest points lie in one line, which has no normal: look farther there. */
function normalsOf(tree: KdTree, neighbours: number, noiseMm: number, at: Uint32Array): Float64Array {
  const { positions } = tree;
  const normals = new Float64Array(positions.length);
  for (const i of at) {
    for (let wanted = neighbours; wanted <= 4 * neighbours; wanted *= 2) {
      const count = tree.kNearest(positions[3 * i], positions[3 * i + 1], positions[3 * i + 2], wanted);
      const { axes, variances } = principalAxes(positions, tree.found, count);
      normals.set(axes[2], 3 * i);
      if (variances[1] > 0.1 * variances[0] && variances[1] > 9 * noiseMm ** 2) break;
    }
  }
  return normals;
}

export function surveyCloud({ cloud, noiseMm, toleranceMm, floor }: FitInput, sampled = 50_000): Survey {
  const positions = samplePositions(cloud.positions, sampled);
  const tree = new KdTree(positions);
  const [spacing, size] = [pointSpacing(tree), diagonalOf(positions)];
  const neighbours = clamp(Math.round((3.5 * noiseMm) / (spacing * NORMAL_ERROR)), 10, 32);
  return {
    all: samplePositions(cloud.positions, MOST_REFINED),
    sample: { positions, normals: normalsOf(tree, neighbours, noiseMm, tree.order) },
    tree,
    spacing,
    size,
    // A computed cloud has no noise, but curves are searched as polygons.
    noiseMm: Math.max(noiseMm, 3e-5 * size),
    toleranceMm,
    floor,
  };
}

export const facetCount = (facets: Facets): number => facets.positions.length / 3;

export const selectFacets = ({ positions, normals }: Facets, indices: ArrayLike<number>): Facets => ({
  positions: gather(positions, 3, indices),
  normals: gather(normals, 3, indices),
});

export const filterFacets = (facets: Facets, keep: (index: number) => boolean): Facets =>
  selectFacets(facets, indicesWhere(facetCount(facets), keep));

export const fewFacets = (facets: Facets, wanted: number): Facets =>
  selectFacets(facets, sampleIndices(facetCount(facets), wanted));

export const toLocal = (frame: Rigid, positions: Float64Array): Float64Array =>
  transformPositions(invert(frame), positions);

export const facetsIn = (frame: Rigid, { positions, normals }: Facets): Facets => ({
  positions: toLocal(frame, positions),
  normals: toLocal({ ...frame, translation: [0, 0, 0] }, normals),
});

/** Some frame with this unit z axis. */
export const frameAlong = (z: Vec3, origin: Vec3): Rigid => frameFromAxes(...perpendiculars(z), z, origin);

export const axisOf = ({ rotation }: Rigid): Vec3 => [rotation[2], rotation[5], rotation[8]];

/** One coordinate of every point of a flat xyz array. */
export function columnOf(positions: Float64Array, axis: number): Float64Array {
  const column = new Float64Array(positions.length / 3);
  for (let i = 0; i < column.length; i++) column[i] = positions[3 * i + axis];
  return column;
}

/** The x and y of every point of a flat xyz array. */
export function dropZ(positions: Float64Array): Float64Array {
  const flat = new Float64Array((2 * positions.length) / 3);
  for (let i = 0; i < flat.length; i++) flat[i] = positions[3 * (i >> 1) + (i & 1)];
  return flat;
}

/** A point this near a surface lies on it. */
export const bandOf = ({ noiseMm, toleranceMm }: Survey): number => 3 * Math.max(1.2 * noiseMm, toleranceMm);

/** The indices of the facets, in groups that gaps of `reach` keep apart, the largest first. */
export function componentsOf(facets: Facets, reach: number, fewest: number): number[][] {
  const { positions } = facets;
  const tree = new KdTree(positions);
  const sets = new DisjointSets(facetCount(facets));
  const covered = new Uint8Array(facetCount(facets));
  for (const i of tree.order) {
    if (covered[i]) continue;
    tree.within(positions[3 * i], positions[3 * i + 1], positions[3 * i + 2], reach, (other, squared) => {
      sets.join(i, other);
      if (squared < 0.16 * reach * reach) covered[other] = 1;
    });
  }
  const groups = new Map<number, number[]>();
  for (let i = 0; i < covered.length; i++) {
    if (!groups.get(sets.rootOf(i))?.push(i)) groups.set(sets.rootOf(i), [i]);
  }
  return [...groups.values()].filter((group) => group.length >= fewest).sort((a, b) => b.length - a.length);
}

export function pointsNear(positions: Float64Array, [x, y, z]: Vec3, radius: number): Float64Array {
  const isNear = (i: number): boolean =>
    (positions[3 * i] - x) ** 2 + (positions[3 * i + 1] - y) ** 2 + (positions[3 * i + 2] - z) ** 2 < radius * radius;
  return gather(positions, 3, indicesWhere(positions.length / 3, isNear));
}
