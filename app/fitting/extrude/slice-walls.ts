import { quantile } from '../../geometry/statistics.ts';
import { columnOf, type Facets, facetCount, filterFacets } from '../features/survey.ts';

/** A normal whose sine to the profile's plane is this far from the walls' lean is on no wall. */
const OFF_WALL = 0.2;

/** Of local facets: those on walls that lean by about this sine. */
export const wallFacets = (local: Facets, lean: number): Facets =>
  filterFacets(local, (i) => Math.abs(Math.abs(local.normals[3 * i + 2]) - lean) < OFF_WALL);

/** Flat xy: where each facet's own plane cuts z = 0, or for walls that do not lean, straight above or below it. */
export function wallTraces({ positions, normals }: Facets, leaning: boolean): Float64Array {
  const flat = new Float64Array((2 * positions.length) / 3);
  for (let i = 0; i < flat.length / 2; i++) {
    const slope = leaning ? (positions[3 * i + 2] * normals[3 * i + 2]) / (1 - normals[3 * i + 2] ** 2) : 0;
    flat[2 * i] = positions[3 * i] + slope * normals[3 * i];
    flat[2 * i + 1] = positions[3 * i + 1] + slope * normals[3 * i + 1];
  }
  return flat;
}

/** The facets nearest to z = 0: a slice thin enough that an unknown draft hardly blurs it, yet with points to spare. */
export function middleSlice(walls: Facets): Facets {
  const heights = columnOf(walls.positions, 2).map(Math.abs);
  const half = quantile(heights, Math.max(0.25, 4000 / facetCount(walls)));
  return filterFacets(walls, (i) => heights[i] <= half);
}
