import type { PointCloud } from '../../geometry/cloud.ts';
import { principalAxes } from '../../geometry/principal-axes.ts';
import { median } from '../../geometry/statistics.ts';
import { dot, normalise, type Plane, scale, subtract, type Vec3, vec3At } from '../../geometry/vec3.ts';
import type { Interval } from '../../nurbs/knots.ts';
import type { FitInput } from '../method.ts';
import { samplesOf } from '../radial/chart.ts';
import { findAxis } from '../radial/find-axis.ts';
import { misfitOf } from '../radial/fit-radius.ts';
import { atMost } from '../radial/polar.ts';
import { axisOf } from '../radial/round-charts.ts';
import { angleRange, evenTurn, FULL_TURN } from '../radial/turn.ts';
import { centreLine } from './centre-line.ts';
import type { Form, SectionSettings } from './settings.ts';
import { type End, endsOf, Spine } from './spine.ts';
import { SpineChart } from './spine-chart.ts';

/** Of an end's radius: how deep inside it the cones of its cap meet. */
const CAP_DEPTH = 0.6;
/** A later spine must leave less than this share of the misfit, since the plainer ones come first. */
const CLEARLY_BETTER = 0.75;

export interface Slicing {
  chart: SpineChart;
  form: Form;
  /** Whether the top, and the bottom, close over a part that no point covers. */
  inferred: boolean[];
}

const pointsOf = ({ positions }: PointCloud): Vec3[] =>
  Array.from({ length: positions.length / 3 }, (_, i) => vec3At(positions, i));

/** Where an end closes: at its last point if it was seen, else at the floor, else a little beyond its rim. */
function tipOf(spine: Spine, end: End, outward: number, floor?: Plane): number {
  if (end.seen) return end.length;
  const { point, up } = spine.at(end.length);
  const descent = floor ? outward * dot(up, floor.normal) : 0;
  const toFloor = floor && descent > 0.5 ? (dot(point, floor.normal) - floor.distance) / descent : Infinity;
  return end.length + outward * Math.min(0.5 * end.radius, toFloor);
}

function slicingAlong(spine: Spine, cloud: PointCloud, wanted?: Form, floor?: Plane): Slicing {
  const points = pointsOf(cloud);
  const ends = endsOf(spine, points);
  const span: Interval = [ends[0].length - 1e-6, ends[1].length + 1e-6];
  const allRound = evenTurn(0, FULL_TURN);
  const tube = new SpineChart(spine, span, [0, 0], allRound);
  const { v, radius } = samplesOf(tube, cloud);
  const typical = median(radius);
  const [start, sweep] = angleRange(v.filter((_, i) => radius[i] > 0.7 * typical).map(allRound.angleAt));
  const open = sweep < 0.75 * FULL_TURN ? 'sheet' : ends.some((end) => end.seen) ? undefined : 'tube';
  const form = wanted ?? (floor || !open ? 'solid' : open);
  if (form === 'tube') return { chart: tube, form, inferred: [] };
  if (form === 'sheet')
    return { chart: new SpineChart(spine, span, [0, 0], evenTurn(start, sweep)), form, inferred: [] };
  const tips: Interval = [tipOf(spine, ends[0], -1, floor), tipOf(spine, ends[1], 1, floor)];
  const wish = ends.map((end) => CAP_DEPTH * Math.max(end.radius, 0.1 * typical));
  const room = Math.min(1, (0.58 * (tips[1] - tips[0])) / (wish[0] + wish[1]));
  return {
    chart: new SpineChart(spine, tips, [room * wish[0], room * wish[1]], allRound),
    form,
    inferred: ends.map((end) => !end.seen),
  };
}

/** The spines worth trying, the plainest first. */
function spinesFor(
  { positions }: PointCloud,
  { axis, planes, spine }: SectionSettings,
  floor?: Plane,
): (Spine | undefined)[] {
  if (axis) return [Spine.straight(axis[0], normalise(subtract(axis[1], axis[0])))];
  const { centroid, axes } = principalAxes(positions);
  const up: Vec3 = floor?.normal ?? [0, 0, 1];
  if (planes) return [Spine.straight(centroid, [0, 0, 1])];
  const upward = (direction: Vec3): Spine =>
    Spine.straight(centroid, scale(direction, dot(direction, up) < 0 ? -1 : 1));
  const curved = spine === 'straight' ? undefined : centreLine(positions, up);
  if (spine === 'curved' && curved) return [curved];
  const straight = [floor && upward(up), upward(axes[0])];
  // The centroid of a piece of a wall is on the wall, not on its axis.
  const frame = floor ? undefined : findAxis(positions);
  return [...straight, frame && Spine.straight(frame.translation, axisOf(frame)), curved];
}

/** The spine, and the form, along which the cloud is most nearly one loop in every section. */
export function chooseChart(input: FitInput, settings: SectionSettings): Slicing {
  const { cloud, floor } = input;
  const few = atMost(cloud, 4000);
  const spines = spinesFor(atMost(cloud, 20_000), settings, floor).filter((spine) => spine !== undefined);
  let [best, least] = [spines[0], Infinity];
  for (const spine of spines.length > 1 ? spines : []) {
    const misfit = misfitOf(slicingAlong(spine, few, settings.form, floor).chart, few, input);
    if (misfit < CLEARLY_BETTER * least) [best, least] = [spine, misfit];
  }
  return slicingAlong(best, atMost(cloud, 30_000), settings.form, floor);
}
