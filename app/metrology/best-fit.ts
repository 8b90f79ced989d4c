import { gather } from '../geometry/cloud.ts';
import { NormalEquations } from '../geometry/least-squares.ts';
import { principalAxes } from '../geometry/principal-axes.ts';
import { sampleIndices } from '../geometry/random.ts';
import { compose, IDENTITY, type Rigid, rotate, rotationFromVector, transformPositions } from '../geometry/rigid.ts';
import { mean, robustSigma } from '../geometry/statistics.ts';
import { add, cross, dot, subtract, vec3At } from '../geometry/vec3.ts';
import type { Projector } from './reference.ts';

const MOST_STEPS = 40;
const SETTLED_MM = 1e-5;

interface Placing {
  pose: Rigid;
  /** The mean distance, with that of the far points capped. */
  misfit: number;
}

/** One Gauss-Newton step on the distances to the surface itself, and how far it moves the points. */
function stepToward(
  projector: Projector,
  points: Float64Array,
): { move: Rigid; size: number; distances: Float64Array } {
  const { centroid, variances } = principalAxes(points);
  const radius = Math.sqrt(variances[0]) || 1;
  const distances = new Float64Array(points.length / 3);
  const rows = Array.from(distances, (_, i) => {
    const point = vec3At(points, i);
    distances[i] = projector.project(...point);
    const normal = vec3At(projector.normal, 0);
    const lever = cross(subtract(point, centroid), normal).map((value) => value / radius);
    return { row: [...lever, ...normal], gap: dot(subtract(vec3At(projector.foot, 0), point), normal) };
  });
  const spread = 3 * robustSigma(distances) + 1e-9;
  const equations = new NormalEquations(6);
  for (const [i, { row, gap }] of rows.entries()) equations.add(row, gap, 1 / (1 + (distances[i] / spread) ** 2));
  // A plane or a cylinder leaves some motions free. This holds those still.
  for (let k = 0; k < 6; k++) equations.matrix[7 * k] += 1e-5 * rows.length;
  const x = equations.solve() ?? new Float64Array(6);
  const rotation = rotationFromVector([x[0] / radius, x[1] / radius, x[2] / radius]);
  const translation = add(subtract(centroid, rotate(rotation, centroid)), vec3At(x, 1));
  return { move: { rotation, translation }, size: Math.hypot(...x), distances };
}

function settle(projector: Projector, points: Float64Array, start: Rigid): Placing {
  let pose = start;
  for (let step = 0; ; step++) {
    const { move, size, distances } = stepToward(projector, transformPositions(pose, points));
    pose = compose(move, pose);
    const sigma = robustSigma(distances);
    if (size < SETTLED_MM + 1e-3 * sigma || step === MOST_STEPS)
      return { pose, misfit: mean(distances.map((distance) => Math.min(Math.abs(distance), 20 * sigma))) };
  }
}

/**
 * The motion that lays the points closest to the reference, from where they are or from one of `starts`. Strays and
 * local defects hardly pull on it.
 */
export function bestFit(projector: Projector, positions: Float64Array, starts: Rigid[]): Rigid {
  const some = (count: number): Float64Array => gather(positions, 3, sampleIndices(positions.length / 3, count));
  const few = some(600);
  const placings = [IDENTITY, ...starts].map((start) => settle(projector, few, start));
  // A symmetric part fits equally well in several poses; an earlier start stands unless it is clearly worse.
  const least = Math.min(...placings.map(({ misfit }) => misfit));
  const best = placings.find(({ misfit }) => misfit <= 1.05 * least + SETTLED_MM) ?? placings[0];
  return settle(projector, some(20_000), best.pose).pose;
}
