import { gather } from '../geometry/cloud.ts';
import { NormalEquations } from '../geometry/least-squares.ts';
import { principalAxes } from '../geometry/principal-axes.ts';
import { sampleIndices } from '../geometry/random.ts';
import { compose, IDENTITY, type Rigid, rotate, rotationFromVector, transformPositions } from '../geometry/rigid.ts';
import { mean, quantile, robustSigma } from '../geometry/statistics.ts';
import { add, cross, dot, scale, subtract, vec3At } from '../geometry/vec3.ts';
import type { Projector } from './reference.ts';

const MOST_STEPS = 60;
const SETTLED_MM = 1e-5;

interface Placing {
  pose: Rigid;
  /** The mean distance of the points. */
  misfit: number;
}

/** Per point, its distance from the surface, the unit normal there and the way to the surface along it. */
interface Contacts {
  distances: Float64Array;
  normals: Float64Array;
  gaps: Float64Array;
}

function contactsOf(projector: Projector, points: Float64Array): Contacts {
  const [distances, gaps] = [new Float64Array(points.length / 3), new Float64Array(points.length / 3)];
  const normals = new Float64Array(points.length);
  for (let i = 0; i < distances.length; i++) {
    const point = vec3At(points, i);
    distances[i] = Math.abs(projector.project(...point));
    normals.set(projector.normal, 3 * i);
    gaps[i] = dot(subtract(vec3At(projector.foot, 0), point), vec3At(normals, i));
  }
  return { distances, normals, gaps };
}

/** One Gauss-Newton step, in which points much farther off than `reach` hardly count, and how far it moves them. */
function stepToward(
  points: Float64Array,
  { distances, normals, gaps }: Contacts,
  reach: number,
): { move: Rigid; size: number } {
  const { centroid, variances } = principalAxes(points);
  const radius = Math.sqrt(variances[0]) || 1;
  const equations = new NormalEquations(6);
  for (let i = 0; i < gaps.length; i++) {
    const normal = vec3At(normals, i);
    const lever = scale(cross(subtract(vec3At(points, i), centroid), normal), 1 / radius);
    equations.add([...lever, ...normal], gaps[i], (1 + (distances[i] / reach) ** 2) ** -2);
  }
  // A plane or a cylinder leaves some motions free. This holds those still.
  for (let k = 0; k < 6; k++) equations.matrix[7 * k] += 1e-5 * gaps.length;
  const x = equations.solve() ?? new Float64Array(6);
  const rotation = rotationFromVector(scale(vec3At(x, 0), 1 / radius));
  const translation = add(subtract(centroid, rotate(rotation, centroid)), vec3At(x, 1));
  return { move: { rotation, translation }, size: Math.hypot(...x) };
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

/**
 * The motion that lays the points closest to the reference, from where they are or from one of `starts`. Strays and
 * local defects hardly pull on it.
 */
export function bestFit(projector: Projector, positions: Float64Array, starts: Rigid[]): Rigid {
  const some = (count: number): Float64Array => gather(positions, 3, sampleIndices(positions.length / 3, count));
  const few = some(600);
  const placings = [IDENTITY, ...starts].map((start) => settle(projector, few, start, 0.97));
  // A symmetric part fits equally well in several poses; an earlier start stands unless it is clearly worse.
  const least = Math.min(...placings.map(({ misfit }) => misfit));
  const best = placings.find(({ misfit }) => misfit <= 1.05 * least + SETTLED_MM) ?? placings[0];
  return settle(projector, some(10_000), best.pose, 0.5).pose;
}
