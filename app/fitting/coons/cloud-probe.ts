import { type LineProbe, placesAlong } from '../../devices/line-probe.ts';
import { boundsOf, gather, type PointCloud } from '../../geometry/cloud.ts';
import { KdTree } from '../../geometry/kd-tree.ts';
import { NormalEquations } from '../../geometry/least-squares.ts';
import { principalAxes } from '../../geometry/principal-axes.ts';
import { sampleIndices } from '../../geometry/random.ts';
import {
  compose,
  frameFromAxes,
  invert,
  type Rigid,
  rotationAboutZ,
  transformPositions,
} from '../../geometry/rigid.ts';
import { dot, scale, vec3At } from '../../geometry/vec3.ts';

const NEIGHBOURS = 14;

/** World from a frame whose z is the cloud's best normal, and in which its least rectangle starts at the origin. */
export function panelFrame({ positions, normals }: PointCloud): Rigid {
  const { centroid, axes } = principalAxes(positions);
  const picked = sampleIndices(positions.length / 3, 20_000);
  const facing = normals
    ? picked.reduce((sum, i) => sum + dot(vec3At(normals, i), axes[2]) + 1, 0) - picked.length
    : axes[2][2];
  const sign = facing < 0 ? -1 : 1;
  const level = frameFromAxes(axes[0], scale(axes[1], sign), scale(axes[2], sign), centroid);
  const sample = gather(positions, 3, picked);
  const turned = (degrees: number): Rigid =>
    compose(level, { rotation: rotationAboutZ(degrees), translation: [0, 0, 0] });
  const areaAt = (degrees: number): number => {
    const { min, max } = boundsOf(transformPositions(invert(turned(degrees)), sample));
    return (max[0] - min[0]) * (max[1] - min[1]);
  };
  let best = 0;
  for (const step of [3, 0.3, 0.03]) {
    const tried = Array.from({ length: 31 }, (_, k) => best + step * (k - 15));
    const areas = tried.map(areaAt);
    best = tried[areas.indexOf(Math.min(...areas))];
  }
  const { min } = boundsOf(transformPositions(invert(turned(best)), positions));
  return compose(turned(best), { rotation: rotationAboutZ(0), translation: [min[0], min[1], 0] });
}

/** The cloud seen from above, for finding the points near a place. */
export const planTree = (positions: Float64Array): KdTree =>
  new KdTree(positions.map((value, k) => (k % 3 === 2 ? 0 : value)));

/** The height of a weighted quadric through the nearest points. Away from the points it levels off. */
export function heightNear(positions: Float64Array, tree: KdTree, x: number, y: number): number {
  const count = tree.kNearest(x, y, 0, NEIGHBOURS);
  const [nearest, farthest] = [tree.squaredDistances[0], tree.squaredDistances[count - 1] + 1e-18];
  const radius = Math.sqrt(farthest);
  const base = positions[3 * tree.found[0] + 2];
  const equations = new NormalEquations(6);
  for (let k = 0; k < count; k++) {
    const at = 3 * tree.found[k];
    const [u, v] = [(positions[at] - x) / radius, (positions[at + 1] - y) / radius];
    equations.add(
      [1, u, v, u * u, u * v, v * v],
      positions[at + 2] - base,
      Math.exp((-2 * tree.squaredDistances[k]) / farthest),
    );
  }
  // Slopes and bends are held back where the points lie to one side, since they would then be extrapolated.
  const restraint = 1e-4 + (nearest / farthest) ** 3;
  for (let k = 1; k < 6; k++) equations.matrix[7 * k] += (k < 3 ? 0.1 : 1) * restraint;
  return base + (equations.solve()?.[0] ?? 0);
}

/** A cloud in place of the sensor. */
export function cloudProbe(positions: Float64Array, tree: KdTree): LineProbe {
  return async (line) =>
    Float64Array.from(placesAlong(line).flatMap(([x, y]) => [x, y, heightNear(positions, tree, x, y)]));
}
