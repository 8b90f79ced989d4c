import { principalAxes } from '../../geometry/principal-axes.ts';
import { dot, length, normalise, scale, subtract, type Vec3, vec3At } from '../../geometry/vec3.ts';
import type { FitInput } from '../method.ts';
import { fewOf } from '../radial/find-axis.ts';
import { tryChart } from '../radial/fit-radius.ts';
import { atMost, polarOf, rangeOf } from '../radial/polar.ts';
import { fitQuadric, roundCentre } from '../radial/quadric.ts';
import { type Frame, frameAbout, type SphereChart, sphereChart } from '../radial/round-charts.ts';
import { angleRange } from '../radial/turn.ts';

/** A cloud that fills less than this share of the directions from its centre is a piece, not a whole with holes. */
const LEAST_WHOLE = 0.75;
const [BANDS, SECTORS] = [8, 16];

export const isWhole = (chart: SphereChart): boolean =>
  chart.poles[0] && chart.poles[1] && chart.round.sweep === 2 * Math.PI;

const directionsFrom = (origin: Vec3, positions: Float64Array): Vec3[] =>
  Array.from({ length: positions.length / 3 }, (_, i) => normalise(subtract(vec3At(positions, i), origin)));

/** Against what as many points would fill if they were spread all round. */
export function shareOfDirections(origin: Vec3, positions: Float64Array): number {
  const cells = directionsFrom(origin, fewOf(positions, 4000)).map(
    ([x, y, z]) =>
      SECTORS * Math.floor((BANDS * (1 + 0.999 * z)) / 2) + Math.floor(SECTORS * (0.5 + Math.atan2(y, x) / 6.284)),
  );
  return new Set(cells).size / (BANDS * SECTORS * (1 - Math.exp(-cells.length / (BANDS * SECTORS))));
}

const solidAngleOf = ({ round, down }: SphereChart): number =>
  round.sweep * (Math.cos(down.start) - Math.cos(down.start + down.sweep));

/** Over the ranges of angle that hold the points. A range that comes as near a pole as the points are apart takes it in. */
export function partialChart(frame: Frame, positions: Float64Array): SphereChart {
  const { angles, radii, heights } = polarOf(frame, positions);
  const latitudes = radii.map((radius, i) => Math.atan2(radius, heights[i]));
  const [from, to] = rangeOf(latitudes);
  const near = 2.5 * Math.sqrt((2 * (Math.cos(from) - Math.cos(to))) / latitudes.length);
  const clear = angles.filter((_, i) => Math.sin(latitudes[i]) > near);
  return sphereChart(frame, angleRange(clear.length > 0 ? clear : angles), [
    from < near ? 0 : from,
    to > Math.PI - near ? Math.PI : to + 1e-9,
  ]);
}

/** About whichever axis leaves the least of the patch without points. */
function tightestChart(origin: Vec3, axis: Vec3, positions: Float64Array): SphereChart {
  const few = fewOf(positions, 4000);
  const { centroid, axes } = principalAxes(directionsFrom(origin, few).flat());
  const rivals = [axis, ...(length(centroid) > 0.05 ? [normalise(centroid)] : []), ...axes].map((own) =>
    partialChart(frameAbout(own, origin), few),
  );
  const best = rivals.reduce((kept, rival) => (solidAngleOf(rival) < 0.9 * solidAngleOf(kept) ? rival : kept));
  return partialChart(best.frame, positions);
}

/** The chart about a centre: all round, unless the cloud is only a piece or the operator says otherwise. */
export function chartAbout(origin: Vec3, axis: Vec3, { cloud, floor, settings }: FitInput): SphereChart {
  const whole = settings.extent
    ? settings.extent === 'whole'
    : floor || shareOfDirections(origin, cloud.positions) > LEAST_WHOLE;
  return whole ? sphereChart(frameAbout(axis, origin)) : tightestChart(origin, axis, cloud.positions);
}

/** The fitted quadric's frame, unless the cloud is clearly better seen from its closest sphere's centre or its centroid. */
export function chooseSphere(input: FitInput): SphereChart {
  const few = atMost(input.cloud, 4000);
  const quadric = fitQuadric(few.positions);
  const { floor } = input;
  const axis = scale(quadric.axes[0], dot(quadric.axes[0], floor?.normal ?? [0, 0, 1]) < 0 ? -1 : 1);
  const { centroid } = principalAxes(few.positions);
  const centres = [
    quadric.bounded ? quadric.origin : undefined,
    roundCentre(few.positions, 3) as Vec3 | undefined,
    centroid,
  ];
  let [best, least] = [centroid, Infinity];
  for (const centre of centres) {
    if (!centre || (floor && dot(centre, floor.normal) <= floor.distance)) continue;
    const { misfit } = tryChart(chartAbout(centre, axis, { ...input, cloud: few }), few, input);
    if (misfit < 0.75 * least) [best, least] = [centre, misfit];
    if (least < 2 * input.noiseMm) break;
  }
  return chartAbout(best, axis, input);
}
