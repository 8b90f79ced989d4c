import type { PointCloud } from '../../geometry/cloud.ts';
import { principalAxes } from '../../geometry/principal-axes.ts';
import { median } from '../../geometry/statistics.ts';
import { dot, normalise, type Plane, scale, subtract, type Vec3, vec3At } from '../../geometry/vec3.ts';
import type { Interval } from '../../nurbs/knots.ts';
import type { FitInput } from '../method.ts';
import { samplesOf } from '../radial/chart.ts';
import { findAxis } from '../radial/find-axis.ts';
import { tryChart } from '../radial/fit-radius.ts';
import { atMost } from '../radial/polar.ts';
import { axisOf } from '../radial/round-charts.ts';
import { angleRange, evenTurn, FULL_TURN } from '../radial/turn.ts';
import { centreLines } from './centre-line.ts';
import type { Form, SectionSettings } from './settings.ts';
import { type End, endsOf, Spine } from './spine.ts';
import { SpineChart } from './spine-chart.ts';

/** Of an end's radius: how deep inside it the cones of its cap meet. */
const CAP_DEPTH = 0.6;
/** A later spine must leave less than this share of the misfit, since the plainer ones come first. */
const CLEARLY_BETTER = 0.75;
/** A misfit below this share of the shape's width ends the search. */
const SUITS = 0.004;
/** Fewer points than this leave both ends bare by chance. */
const FEWEST_TO_TELL = 300;
/** The fine surface reaches further than the coarse one that a spine is tried with. */
const FOLD_MARGIN = 1.1;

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
  const isTube = points.length >= FEWEST_TO_TELL && !ends.some((end) => end.seen);
  const open = sweep < 0.75 * FULL_TURN ? 'sheet' : isTube ? 'tube' : undefined;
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

/** The straight spines worth trying, the plainest first. */
function* straightSpines(positions: Float64Array, { axis, planes }: SectionSettings, floor?: Plane): Generator<Spine> {
  const { centroid, axes } = principalAxes(positions);
  if (axis) return yield Spine.straight(axis[0], normalise(subtract(axis[1], axis[0])));
  if (planes) return yield Spine.straight(centroid, [0, 0, 1]);
  if (floor) yield Spine.straight(centroid, floor.normal);
  yield Spine.straight(centroid, scale(axes[0], dot(axes[0], floor?.normal ?? [0, 0, 1]) < 0 ? -1 : 1));
  if (floor) return;
  // The centroid of a piece of a wall is on the wall, not on its axis.
  const frame = findAxis(positions);
  yield Spine.straight(frame.translation, axisOf(frame));
}

/** The spine, and the form, along which the cloud is most nearly one loop in every section. */
export function chooseChart(input: FitInput, settings: SectionSettings): Slicing {
  const { floor } = input;
  const [few, many] = [atMost(input.cloud, 3000), atMost(input.cloud, 20_000)];
  let [best, least] = [Spine.straight([0, 0, 0], [0, 0, 1]), Infinity];
  /** False when the surface would fold about this spine. */
  const consider = (spine: Spine, forced = false): boolean => {
    const { chart } = slicingAlong(spine, few, settings.form, floor);
    const { net, misfit } = tryChart(chart, few, input);
    if (chart.folds(net, FOLD_MARGIN)) return false;
    if (forced || misfit < CLEARLY_BETTER * least) [best, least] = [spine, misfit];
    return true;
  };
  const suits = (): boolean => least < SUITS * Math.sqrt(principalAxes(few.positions).variances[1]);
  for (const spine of straightSpines(many.positions, settings, floor)) {
    consider(spine, least === Infinity);
    if (suits()) break;
  }
  const forced = settings.spine === 'curved';
  if (forced || !(settings.spine || settings.axis || settings.planes || suits())) {
    centreLines(many.positions, floor?.normal ?? [0, 0, 1]).some((spine) => consider(spine, forced));
  }
  return slicingAlong(best, many, settings.form, floor);
}
