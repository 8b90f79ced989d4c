import { InputError } from '../errors.ts';
import { gather } from '../geometry/cloud.ts';
import { NormalEquations } from '../geometry/least-squares.ts';
import type { Mesh } from '../geometry/mesh.ts';
import { principalAxes } from '../geometry/principal-axes.ts';
import { sampleIndices } from '../geometry/random.ts';
import { compose, IDENTITY, type Rigid, transformPositions } from '../geometry/rigid.ts';
import { mean, quantile, robustSigma } from '../geometry/statistics.ts';
import { dot, subtract, vec3At } from '../geometry/vec3.ts';
import { quietContext } from '../parallel/job.ts';
import { DAMPING } from '../registration/icp.ts';
import { addConstraint, rigidOfMotion } from '../registration/motion.ts';
import { registerClouds } from '../registration/register-clouds.ts';
import { evenPlaces } from './coverage.ts';
import { type Projector, type Reference, referenceMesh } from './reference.ts';

const MOST_STEPS = 60;
const SETTLED_MM = 1e-5;
const SEARCH_POINTS = 30_000;

interface Placing {
  pose: Rigid;
  /** The mean distance of the points. */
  misfit: number;
}

/** Per point, its distance from the surface, the unit normal there and its height along that. */
interface Contacts {
  distances: Float64Array;
  normals: Float64Array;
  heights: Float64Array;
}

function contactsOf(projector: Projector, points: Float64Array): Contacts {
  const [distances, heights] = [new Float64Array(points.length / 3), new Float64Array(points.length / 3)];
  const normals = new Float64Array(points.length);
  for (let i = 0; i < distances.length; i++) {
    const point = vec3At(points, i);
    distances[i] = Math.abs(projector.project(...point));
    normals.set(projector.normal, 3 * i);
    heights[i] = dot(subtract(point, vec3At(projector.foot, 0)), vec3At(normals, i));
  }
  return { distances, normals, heights };
}

/** One Gauss-Newton step, in which points much farther off than `reach` hardly count, and how far it moves them. */
function stepToward(
  points: Float64Array,
  { distances, normals, heights }: Contacts,
  reach: number,
): { move: Rigid; size: number } {
  const { centroid, variances } = principalAxes(points);
  const pivot = { centre: centroid, radius: Math.sqrt(variances[0]) || 1 };
  const equations = new NormalEquations(6);
  for (let i = 0; i < heights.length; i++)
    addConstraint(equations, pivot, points, normals, i, heights[i], (1 + (distances[i] / reach) ** 2) ** -2);
  for (let k = 0; k < 6; k++) equations.matrix[7 * k] += DAMPING * heights.length;
  const motion = equations.solve() ?? new Float64Array(6);
  return { move: rigidOfMotion(motion, pivot), size: Math.hypot(...motion) };
}

/**
 * The reach starts beyond the share `heard` of the points, and narrows to the noise only as the pose settles. Were it
 * narrow at once, the broad faces of a plate would drown the thin sides that place it.
 */
function settle(projector: Projector, points: Float64Array, start: Rigid, heard: number): Placing {
  let pose = start;
  let reach: number | undefined;
  for (let step = 0; ; step++) {
    const moved = transformPositions(pose, points);
    const contacts = contactsOf(projector, moved);
    const least = 3 * robustSigma(contacts.distances) + SETTLED_MM;
    reach = Math.max(least, reach ?? quantile(contacts.distances, heard));
    const { move, size } = stepToward(moved, contacts, reach);
    pose = compose(move, pose);
    if ((reach === least && size < 1e-3 * least + SETTLED_MM) || step === MOST_STEPS)
      return { pose, misfit: mean(contacts.distances) };
    if (size < 0.05 * reach) reach /= 3;
  }
}

/** By shape alone, from any pose. None when the points are too few or too unlike the surface in size to search with. */
function searchedPoses(positions: Float64Array, surface: Mesh): Rigid[] {
  const clouds = [evenPlaces(surface, SEARCH_POINTS), positions].map((points) => ({
    name: '',
    cloud: { positions: points },
  }));
  try {
    return registerClouds(clouds, {}, quietContext()).poses.slice(1);
  } catch (error) {
    if (error instanceof InputError) return [];
    throw error;
  }
}

/**
 * The motion that lays the points closest to the reference: registration finds the pose, and closest points on the
 * surface itself finish it. Strays and local defects hardly pull on it.
 */
export function bestFit(reference: Reference, projector: Projector, positions: Float64Array): Rigid {
  const some = (count: number): Float64Array => gather(positions, 3, sampleIndices(positions.length / 3, count));
  const starts = [IDENTITY, ...searchedPoses(some(SEARCH_POINTS), referenceMesh(reference))];
  const placings = starts.map((start) => settle(projector, some(600), start, 0.97));
  // A symmetric part fits equally well in several poses, so the one it is in stands unless it is clearly worse.
  const least = Math.min(...placings.map(({ misfit }) => misfit));
  const best = placings.find(({ misfit }) => misfit <= 1.05 * least + SETTLED_MM) ?? placings[0];
  return settle(projector, some(10_000), best.pose, 0.5).pose;
}
