import { boundsOf } from '../../../geometry/cloud.ts';
import {
  addScaled,
  dot,
  normalise,
  type Plane,
  perpendiculars,
  scale,
  subtract,
  type Vec3,
} from '../../../geometry/vec3.ts';
import { Lattice } from './lattice.ts';
import { neighboursOf, type Survey } from './survey.ts';

const RAYS = 10;
const GOLDEN_ANGLE = Math.PI * (3 - Math.sqrt(5));

export interface Sides {
  /** Per site, facing out of the object. */
  outward: Vec3[];
  /** The share of the view from the inner side that the cloud blocks: 1 for a whole shell, near 0 for a sheet. */
  enclosure: number;
}

/** Draws the sites as discs, and returns a test of whether a ray leaves the cloud without meeting one. */
function escapeTest({ sites, normals, areas, side, tree }: Survey): (start: Vec3, direction: Vec3) => boolean {
  const lattice = new Lattice(boundsOf(tree.positions), side / 2, side);
  const walls = new Uint8Array(lattice.size);
  for (const [i, site] of sites.entries()) {
    lattice.around(site, normals[i], 1.2 * Math.max(side, Math.sqrt(areas[i])), (node, _squared, height) => {
      if (Math.abs(height) < 0.9 * lattice.step) walls[node] = 1;
    });
  }
  return ([x, y, z], [dx, dy, dz]) => {
    for (let along = 0; ; along += lattice.step) {
      const node = lattice.nodeAt(x + along * dx, y + along * dy, z + along * dz);
      if (node < 0) return true;
      if (walls[node]) return false;
    }
  };
}

/** Directions about `axis`, spread as a surface there would see them, over this share of its whole view. */
export function cone(axis: Vec3, count: number, share: number, twist = 0): Vec3[] {
  const [x, y] = perpendiculars(axis);
  return Array.from({ length: count }, (_, k) => {
    const sine = Math.sqrt((share * (k + 0.5)) / count);
    const angle = GOLDEN_ANGLE * k + twist;
    return addScaled(
      addScaled(scale(axis, Math.sqrt(1 - sine * sine)), x, sine * Math.cos(angle)),
      y,
      sine * Math.sin(angle),
    );
  });
}

/** Lets neighbours settle the sites that see the same on both sides, as in a hollow or on a thin part. */
function spreadVotes(survey: Survey, votes: number[]): number[] {
  const { sites, normals } = survey;
  const neighbours = neighboursOf(survey, 8);
  // Mirrored across the way between them, normals agree over a sharp edge and across a thin wall too.
  const agreements = neighbours.map((others, i) =>
    others.map((j) => {
      const way = normalise(subtract(sites[j], sites[i]));
      return (dot(normals[i], normals[j]) - 2 * dot(normals[i], way) * dot(normals[j], way)) ** 3;
    }),
  );
  const beliefs = votes.slice();
  for (let round = 0; round < 30; round++) {
    for (const [i, others] of neighbours.entries()) {
      beliefs[i] = Math.tanh(votes[i] + 0.3 * others.reduce((sum, j, k) => sum + agreements[i][k] * beliefs[j], 0));
    }
  }
  return beliefs;
}

/** The outside of each site is the side from which more rays reach the sky. */
export function findOutside(survey: Survey, floor?: Plane): Sides {
  const { sites, normals, side, areas } = survey;
  const escapes = escapeTest(survey);
  let open = 0;
  const votes = sites.map((site, i) => {
    const [front, back] = [1, -1].map((sign) => {
      const start = addScaled(site, normals[i], sign * side);
      return cone(scale(normals[i], sign), RAYS, 0.75, i).filter((direction) => escapes(start, direction));
    });
    open += (areas[i] * Math.min(front.length, back.length)) / RAYS;
    // Whatever was measured faced a camera above the floor, so rays that end on the floor count for little.
    const sky = (rays: Vec3[]): number =>
      rays.reduce((sum, ray) => sum + (floor && dot(ray, floor.normal) < 0 ? 0.4 : 1), 0);
    return (sky(front) - sky(back)) / RAYS;
  });
  return {
    outward: spreadVotes(survey, votes).map((belief, i) => scale(normals[i], belief < 0 ? -1 : 1)),
    enclosure: 1 - open / areas.reduce((sum, area) => sum + area),
  };
}
