import { InputError } from '../../../errors.ts';
import { KdTree } from '../../../geometry/kd-tree.ts';
import { principalAxes } from '../../../geometry/principal-axes.ts';
import {
  frameFromAxes,
  invert,
  type Rigid,
  rotate,
  transformPoint,
  transformPositions,
} from '../../../geometry/rigid.ts';
import { dot, type Plane } from '../../../geometry/vec3.ts';
import type { Net } from '../net.ts';
import { ballMesh } from './ball-mesh.ts';
import { netThroughRings } from './net-through-rings.ts';
import type { Sides } from './outside.ts';
import { ringGrid } from './ring-grid.ts';
import { solidField } from './solid-field.ts';
import type { Survey } from './survey.ts';

/** Layers of lattice nodes to leave on the solid. A thicker coat fills the slits and fattens the thin parts. */
const COATS = [0, 1, 3];

function surveyIn(frame: Rigid, survey: Survey): Survey {
  const sites = survey.sites.map((site) => transformPoint(frame, site));
  return { ...survey, sites, tree: new KdTree(Float64Array.from(sites.flat())) };
}

/** A closed surface with two poles that lies close to the cloud, and carries on smoothly where there are no points. */
export function closedBase(survey: Survey, sides: Sides, floor?: Plane): Net {
  // Along its own axes, a long object needs a far smaller lattice.
  const { axes, centroid } = principalAxes(survey.tree.positions);
  const cloudFromOwn = frameFromAxes(...axes, centroid);
  const ownFromCloud = invert(cloudFromOwn);
  const outward = sides.outward.map((normal) => rotate(ownFromCloud.rotation, normal));
  const ownFloor = floor && {
    normal: rotate(ownFromCloud.rotation, floor.normal),
    distance: floor.distance - dot(floor.normal, centroid),
  };
  const { lattice, values } = solidField(surveyIn(ownFromCloud, survey), { ...sides, outward }, ownFloor);
  for (let attempt = 0; ; attempt++) {
    const mesh = ballMesh(lattice, values, COATS[attempt]);
    if (mesh.positions.length < 3 * 50) {
      throw new InputError(
        'The points enclose no volume, so no solid can be made of them. Fit them with the surface method and the shape "open".',
      );
    }
    const rings = ringGrid({ ...mesh, positions: transformPositions(cloudFromOwn, mesh.positions) });
    const { net, sound } = netThroughRings(rings, lattice.step, floor);
    if (sound || attempt === COATS.length - 1) return net;
  }
}
