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
import { clamp, quantile, rms } from '../../../geometry/statistics.ts';
import { dot, length, type Plane, subtract, vec3At } from '../../../geometry/vec3.ts';
import { SurfaceEvaluator } from '../../../nurbs/evaluate-surface.ts';
import { evenBreaks } from '../../../nurbs/knots.ts';
import { CLOSED, type Net, netThroughGrid, surfaceOf } from '../net.ts';
import { findCrossings } from '../refine/crossings.ts';
import { keepAboveFloor } from '../refine/floor.ts';
import { smoothPoles } from '../solve/poles.ts';
import { ballMesh } from './ball-mesh.ts';
import type { Sides } from './outside.ts';
import { RING_POINTS, type RingGrid, ringGrid } from './ring-grid.ts';
import { solidField } from './solid-field.ts';
import type { Survey } from './survey.ts';

const MOST_SPANS = 56;

/** The coarsest net that follows the rings to within a share of `stepMm` and does not cross itself. */
function netThroughRings({ points, us, lengthMm, girthMm }: RingGrid, stepMm: number, floor?: Plane): Net {
  const vs = evenBreaks(RING_POINTS).slice(0, -1);
  const nets = [120, 240, 480, 960, 1920].map((cells) => () => {
    const side = Math.sqrt((lengthMm * girthMm) / cells);
    const [breaksU, breaksV] = [lengthMm, girthMm].map((mm) => evenBreaks(clamp(Math.round(mm / side), 8, MOST_SPANS)));
    const net = netThroughGrid({ ...CLOSED, breaksU, breaksV }, points, us, vs, 1e-4);
    smoothPoles(net);
    return floor ? keepAboveFloor(net, floor) : net;
  });
  let sound: Net | undefined;
  for (const make of nets) {
    const net = make();
    if (findCrossings(net).length > 0) continue;
    sound = net;
    const evaluator = new SurfaceEvaluator(surfaceOf(net));
    const errors = Float64Array.from({ length: points.length / 3 }, (_, i) => {
      const normal = vec3At(evaluator.evaluateNormal(us[Math.floor(i / RING_POINTS)], vs[i % RING_POINTS]), 0);
      const gap = subtract(vec3At(evaluator.values, 0), vec3At(points, i));
      // Sliding along the surface does little harm.
      return Math.max(Math.abs(dot(gap, normal)), 0.3 * length(gap));
    });
    if (rms(errors) < 0.1 * stepMm && quantile(errors, 0.998) < 0.6 * stepMm) break;
  }
  return sound ?? nets[0]();
}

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
  const mesh = ballMesh(lattice, values);
  if (mesh.positions.length < 3 * 50) {
    throw new InputError(
      'The points enclose no volume, so no solid can be made of them. Fit them with the surface method and the shape "open".',
    );
  }
  const rings = ringGrid({ ...mesh, positions: transformPositions(cloudFromOwn, mesh.positions) });
  return netThroughRings(rings, lattice.step, floor);
}
