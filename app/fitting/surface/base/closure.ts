import { principalAxes } from '../../../geometry/principal-axes.ts';
import {
  addScaled,
  dot,
  type Plane,
  perpendiculars,
  scale,
  subtract,
  type Vec3,
  vec3At,
} from '../../../geometry/vec3.ts';
import { indexVoxels } from '../../../geometry/voxel-index.ts';
import { SkylineEquations } from '../../../nurbs/skyline.ts';
import type { Survey } from './survey.ts';

export type Field = (point: Vec3) => number;

interface Constraint {
  at: Vec3;
  value: number;
  /** How far the field may miss the value, as a share of the distance between sites. */
  slack: number;
}

/**
 * The smoothest field through the constraints: radial basis functions that go as r³, on top of a quadric that costs
 * next to nothing, so that a ball or a barrel carries on as one.
 */
function interpolant(constraints: Constraint[], centre: Vec3, radius: number, side: number): Field {
  const local = (point: Vec3): Vec3 => scale(subtract(point, centre), 1 / radius);
  const places = Float64Array.from(constraints.flatMap(({ at }) => local(at)));
  const likeness = (k: number, x: number, y: number, z: number): number => {
    const a = places[3 * k];
    const b = places[3 * k + 1];
    const c = places[3 * k + 2];
    const r = Math.min(1, Math.sqrt((a - x) * (a - x) + (b - y) * (b - y) + (c - z) * (c - z)) / 8);
    const rest = (1 - r) * (1 - r);
    const linear = 1 + a * x + b * y + c * z;
    return rest * rest * (4 * r + 1) + linear * linear;
  };
  const equations = new SkylineEquations(new Int32Array(constraints.length));
  for (const [k, { value, slack }] of constraints.entries()) {
    const row = equations.offsets[k];
    for (let other = 0; other <= k; other++)
      equations.entries[row + other] = likeness(other, places[3 * k], places[3 * k + 1], places[3 * k + 2]);
    equations.entries[row + k] += ((slack * side) / radius) ** 2;
    equations.right[k] = value;
  }
  const weights = equations.solve() ?? new Float64Array();
  return (point) => {
    const [x, y, z] = local(point);
    let sum = 0;
    for (let k = 0; k < weights.length; k++) sum += weights[k] * likeness(k, x, y, z);
    return sum;
  };
}

/** The place on the floor, under the object, to which the field's surface comes nearest, and how near. */
function nearestOnFloor(field: Field, floor: Plane, centre: Vec3, radius: number): { at: Vec3; gap: number } {
  const [x, y] = perpendiculars(floor.normal);
  let at = addScaled(centre, floor.normal, floor.distance - dot(centre, floor.normal));
  let gap = field(at);
  for (let step = radius / 8, moves = 0; step > radius / 100 && moves < 24; moves++) {
    const trials = [step, -step].flatMap((by) => [addScaled(at, x, by), addScaled(at, y, by)]);
    const gaps = trials.map(field);
    const least = Math.min(...gaps);
    if (least < gap) [at, gap] = [trials[gaps.indexOf(least)], least];
    else step /= 2;
  }
  return { at, gap };
}

/** About the signed distance from the surface as it would carry on, smoothly, across what was not seen. */
export function smoothClosure({ sites, tree, side }: Survey, outward: Vec3[], floor?: Plane): Field {
  const spread = (steps: number): number[] =>
    Array.from(indexVoxels(tree.positions, steps * side * Math.sqrt(sites.length / 4000)).first);
  const constraints: Constraint[] = [
    ...spread(3).map((i) => ({ at: sites[i], value: 0, slack: 0.005 })),
    ...spread(6).flatMap((i) =>
      [side, -side].map((value) => ({
        at: addScaled(vec3At(tree.positions, i), outward[i], value),
        value,
        slack: 0.05,
      })),
    ),
  ];
  const { centroid, variances } = principalAxes(tree.positions);
  const radius = Math.sqrt(variances[0] + variances[1] + variances[2]);
  const free = interpolant(constraints, centroid, radius, side);
  if (!floor) return free;
  // The object stood on the floor, so its underside just touches it. But one that ends far above had a stand, and one
  // that would run far through has a flat base, which the floor will cut.
  const { at, gap } = nearestOnFloor(free, floor, centroid, radius);
  const clearance = Math.min(...sites.map((site) => dot(site, floor.normal))) - floor.distance;
  if (gap < -0.3 * clearance || gap > 0.25 * radius) return free;
  const contact = [0, side].map((value) => ({ at: addScaled(at, floor.normal, -value), value, slack: 0.005 }));
  return interpolant([...constraints, ...contact], centroid, radius, side);
}
