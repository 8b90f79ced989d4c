import { InputError } from '../errors.ts';
import { gather } from '../geometry/cloud.ts';
import { KdTree } from '../geometry/kd-tree.ts';
import { minimise } from '../geometry/least-squares.ts';
import { estimateNormals } from '../geometry/normals.ts';
import { principalAxes } from '../geometry/principal-axes.ts';
import { type Rigid, transformPoint } from '../geometry/rigid.ts';
import { robustSigma } from '../geometry/statistics.ts';
import { addScaled, distance, type Vec3, vec3At } from '../geometry/vec3.ts';
import { indexVoxels } from '../geometry/voxel-index.ts';
import { alignPointPairs, spansAPlane } from './point-pairs.ts';
import type { View } from './view.ts';

const MOST_SPHERES = 12;

/** The centre of the sphere near `guess`, if the points there make a good part of one. */
function fitSphere({ fine, noiseMm }: View, guess: Vec3, radius: number): Vec3 | undefined {
  const points: Vec3[] = [];
  fine.tree.within(...guess, 1.2 * radius, (index) => points.push(vec3At(fine.positions, index)));
  if (points.length < 20) return undefined;
  const scatter = Math.max(noiseMm, 0.004 * radius);
  const misses = (centre: Float64Array): number[] => points.map((point) => distance(point, vec3At(centre, 0)) - radius);
  const { parameters, residuals } = minimise(guess, misses, { robustScale: 2 * scatter });
  const onSphere = points.filter((_, i) => Math.abs(residuals[i]) < 3 * scatter);
  // A cap shallower than this could be any bump, and a band could be a cylinder.
  const deep =
    onSphere.length > 0.7 * points.length && principalAxes(onSphere.flat()).variances[2] > (0.1 * radius) ** 2;
  return deep && robustSigma(residuals) < 2 * scatter ? vec3At(parameters, 0) : undefined;
}

/** The centres of the spheres of this diameter: every point votes for the places one radius along its normal. */
export function findSpheres(view: View, diameter: number): Vec3[] {
  const radius = diameter / 2;
  const thinned = gather(view.fine.positions, 3, indexVoxels(view.fine.positions, radius / 6).first);
  const normals = estimateNormals(new KdTree(thinned), 12);
  const votes = new Float64Array(2 * thinned.length);
  for (let i = 0; i < votes.length / 3; i++)
    votes.set(addScaled(vec3At(thinned, i >> 1), vec3At(normals, i >> 1), i % 2 ? radius : -radius), 3 * i);
  const { first, sizes } = indexVoxels(votes, radius / 3);
  const fullest = Array.from(sizes.keys()).sort((a, b) => sizes[b] - sizes[a]);
  const tree = new KdTree(votes);
  const centres: Vec3[] = [];
  for (const voxel of fullest.slice(0, 10 * MOST_SPHERES)) {
    const guess = principalAxes(
      votes,
      tree.found,
      tree.kNearest(...vec3At(votes, first[voxel]), 32, radius / 2),
    ).centroid;
    const centre = centres.every((known) => distance(known, guess) > radius)
      ? fitSphere(view, guess, radius)
      : undefined;
    if (centre && centres.length < MOST_SPHERES) centres.push(centre);
  }
  return centres;
}

function triplesOf(points: Vec3[]): Vec3[][] {
  return points
    .flatMap((a) => points.flatMap((b) => points.map((c) => [a, b, c])))
    .filter((triple) => new Set(triple).size === 3 && spansAPlane(triple.flat()));
}

/** Every pose that brings the most spheres of one view onto those of another. More than one means a symmetric layout. */
export function matchSpheres(
  moving: Vec3[],
  fixed: Vec3[],
  toleranceMm: number,
): { pose: Rigid; missMm: number; spheres: number }[] {
  const sides = ([a, b, c]: Vec3[]): Vec3 => [distance(a, b), distance(b, c), distance(c, a)];
  const found = new Map<string, { pose: Rigid; missMm: number; spheres: number }>();
  const others = triplesOf(fixed).map((triple) => ({ triple, sides: sides(triple) }));
  for (const own of triplesOf(moving)) {
    const ownSides = sides(own);
    for (const other of others.filter((candidate) => distance(candidate.sides, ownSides) < 2 * toleranceMm)) {
      const { pose } = alignPointPairs(own, other.triple);
      const partners = moving.map((centre) =>
        fixed.findIndex((partner) => distance(partner, transformPoint(pose, centre)) < 2 * toleranceMm),
      );
      const paired = moving.filter((_, i) => partners[i] >= 0);
      if (paired.length < 3 || found.has(String(partners))) continue;
      found.set(String(partners), {
        ...alignPointPairs(
          paired,
          partners.flatMap((partner) => (partner < 0 ? [] : [fixed[partner]])),
        ),
        spheres: paired.length,
      });
    }
  }
  const most = Math.max(...[...found.values()].map(({ spheres }) => spheres));
  return [...found.values()].filter(({ spheres }) => spheres === most);
}

export function requireSpheres(centres: Vec3[], name: string, diameter: number): Vec3[] {
  if (centres.length >= 3) return centres;
  throw new InputError(
    `${name} shows ${centres.length} spheres of ${diameter} mm, and aligning needs three. Check the diameter and the unit.`,
  );
}
