import type { Rigid } from '../../geometry/rigid.ts';
import { median } from '../../geometry/statistics.ts';
import { type Facets, facetsIn, filterFacets, type Survey } from '../features/survey.ts';
import { MISS, missesOf } from './find-axis.ts';

const SECTORS = 12;

/**
 * The facets whose normals meet the axis and that have company round it, which a handle or a keyway has not. `least`
 * counts twelfths of the turn; by default it follows what is usual, so that a broken piece keeps its points.
 */
export function turnedFacets(facets: Facets, frame: Rigid, { spacing }: Survey, least?: number): Facets {
  const local = facetsIn(frame, facets);
  const meets = missesOf(local).map((miss) => (Math.abs(miss) < 3 * MISS ? 1 : 0));
  const radii = meets.map((_, i) => Math.hypot(local.positions[3 * i], local.positions[3 * i + 1]));
  const rings = radii.map(
    (radius, i) => Math.floor(radius / (2 * spacing)) + 1e5 * Math.floor(local.positions[3 * i + 2] / (2 * spacing)),
  );
  const sectors = new Map<number, Set<number>>();
  for (const [i, ring] of rings.entries()) {
    const share = Math.atan2(local.positions[3 * i + 1], local.positions[3 * i]) / (2 * Math.PI);
    if (meets[i]) sectors.set(ring, (sectors.get(ring) ?? new Set()).add(Math.floor(SECTORS * share)));
  }
  const company = rings.map((ring) => sectors.get(ring)?.size ?? 0);
  const enough = least ?? Math.floor(median(company) / 3);
  return filterFacets(facets, (i) => meets[i] === 1 && (company[i] >= enough || radii[i] < 5 * spacing));
}
