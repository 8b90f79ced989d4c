import { boundsOf } from '../../../geometry/cloud.ts';
import { clamp } from '../../../geometry/statistics.ts';
import { dot, type Plane, type Vec3 } from '../../../geometry/vec3.ts';
import { indexVoxels } from '../../../geometry/voxel-index.ts';
import { type Field, smoothClosure } from './closure.ts';
import { Lattice } from './lattice.ts';
import type { Sides } from './outside.ts';
import type { Survey } from './survey.ts';

/** A point that the cloud wraps by less than this share of its view is outside, and by all but this share, inside. */
const DECISIVE = 0.1;
const MOST_NODES = 600_000;

/** How much of the view from a point the surface wraps: its winding number, from patches of sites taken together. */
function windingNumber({ sites, areas, tree, side }: Survey, outward: Vec3[]): Field {
  const { voxelOf, sizes } = indexVoxels(tree.positions, 3 * side);
  const patches = new Float64Array(6 * sizes.length);
  for (const [i, site] of sites.entries()) {
    for (let axis = 0; axis < 3; axis++) {
      patches[6 * voxelOf[i] + axis] += site[axis] / sizes[voxelOf[i]];
      patches[6 * voxelOf[i] + 3 + axis] += areas[i] * outward[i][axis];
    }
  }
  return ([x, y, z]) => {
    let angle = 0;
    for (let at = 0; at < patches.length; at += 6) {
      const dx = patches[at] - x;
      const dy = patches[at + 1] - y;
      const dz = patches[at + 2] - z;
      const squared = dx * dx + dy * dy + dz * dz + side * side;
      angle += (dx * patches[at + 3] + dy * patches[at + 4] + dz * patches[at + 5]) / (squared * Math.sqrt(squared));
    }
    return angle / (4 * Math.PI);
  };
}

/** Away from the points: the winding number decides where it can, and the smooth closure in the gaps. */
function farField(survey: Survey, { outward, enclosure }: Sides, fine: Lattice, floor?: Plane): Field {
  const { step } = fine;
  const coarse = new Lattice({ min: fine.origin, max: fine.pointOf(fine.size - 1) }, 3 * step, 0);
  const winding = windingNumber(survey, outward);
  const wrapped = Float32Array.from({ length: coarse.size }, (_, node) => winding(coarse.pointOf(node)));
  if (enclosure > 0.995) return (point) => 4 * step * (0.5 - coarse.interpolate(wrapped, point));
  const closure = smoothClosure(survey, outward, floor);
  const rough = wrapped.map((share, node) => (share > DECISIVE / 4 ? closure(coarse.pointOf(node)) : 3 * step));
  return (point) => {
    const share = coarse.interpolate(wrapped, point);
    if (share < DECISIVE / 2) return 2 * step;
    const guess = coarse.interpolate(rough, point);
    const value = Math.abs(guess) < 2 * step ? closure(point) : guess;
    return clamp(value, 40 * step * (DECISIVE - share), 40 * step * (1 - DECISIVE - share));
  };
}

/** A field that is negative inside the object, and about the signed distance near its surface, seen or not. */
export function solidField(survey: Survey, sides: Sides, floor?: Plane): { lattice: Lattice; values: Float32Array } {
  const { sites, areas, side, tree } = survey;
  const gapRadius = Math.sqrt(((1 - sides.enclosure) * areas.reduce((sum, area) => sum + area)) / Math.PI);
  const [box, margin] = [boundsOf(tree.positions), 3 * side + 0.8 * gapRadius];
  const step = 0.8 * side * Math.max(1, Math.cbrt(new Lattice(box, 0.8 * side, margin).size / MOST_NODES));
  const lattice = new Lattice(box, step, margin);
  const [values, weights] = [new Float32Array(lattice.size), new Float32Array(lattice.size)];
  for (const [i, site] of sites.entries()) {
    const reach = 2.4 * Math.max(step, Math.sqrt(areas[i]));
    lattice.around(site, sides.outward[i], reach, (node, squared, height) => {
      const weight = (1 - squared / (reach * reach)) ** 6;
      values[node] += weight * height;
      weights[node] += weight;
    });
  }
  const far = farField(survey, sides, lattice, floor);
  // The camera looked down, so a gap at the top is a mouth or a dark patch, and hides no dome.
  const ceiling = floor ? Math.max(...sites.map((site) => dot(site, floor.normal))) + side : Infinity;
  for (let node = 0; node < lattice.size; node++) {
    const point = lattice.pointOf(node);
    const doubt = Math.max(0, 0.3 - weights[node]);
    const value = (values[node] + (doubt && doubt * clamp(far(point), -2 * step, 2 * step))) / (weights[node] + doubt);
    const height = floor ? dot(point, floor.normal) : 0;
    values[node] = floor ? Math.max(value, floor.distance - height, height - ceiling) : value;
  }
  return { lattice, values };
}
