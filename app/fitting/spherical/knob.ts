import { InputError } from '../../errors.ts';
import { countOf, filterPoints } from '../../geometry/cloud.ts';
import { compose, rotationFromVector } from '../../geometry/rigid.ts';
import { clamp, median, quantile } from '../../geometry/statistics.ts';
import { changeBasis } from '../../nurbs/change-basis.ts';
import { insertKnots } from '../../nurbs/edit-curve.ts';
import { transposeGrid } from '../../nurbs/homogeneous.ts';
import { controlCount } from '../../nurbs/knots.ts';
import { levelPoles } from '../../nurbs/poles.ts';
import { capFace, findWall } from '../cylindrical/caps.ts';
import type { FitContext, FitInput, Fitted } from '../method.ts';
import { type Chart, samplesOf } from '../radial/chart.ts';
import { findAxis } from '../radial/find-axis.ts';
import { fitRadius } from '../radial/fit-radius.ts';
import { probeNotes } from '../radial/membership.ts';
import { atMost, MOST_POINTS, type Polar, polarOf, rangeOf } from '../radial/polar.ts';
import { columnsOf, cylinderMeridians, type Meridians, sphereMeridians, turnMeridians } from '../radial/product.ts';
import { knotsOfAxis, RadiusEvaluator, type SplineAxis } from '../radial/radius-net.ts';
import { checkSingleValued, fitShape, type ShapeFit } from '../radial/recognise.ts';
import { ALL_ROUND, cylinderChart, type Frame, type SphereChart, sphereChart } from '../radial/round-charts.ts';

const BANDS = 32;

interface Band {
  height: number;
  radius: number;
}

/** The outline, from the top down. */
function bandsOf({ radii, heights }: Polar): Band[] {
  const [bottom, top] = rangeOf(heights);
  const step = (top - bottom) / BANDS;
  return Array.from({ length: BANDS }, (_, band) => top - (band + 0.5) * step)
    .map((height) => ({ height, radius: median(radii.filter((_, i) => Math.abs(heights[i] - height) <= step / 2)) }))
    .filter((band) => band.radius > 0);
}

/** With z toward the head, which is the bulkier end, and the origin at the head's centre. */
function headFrame(axis: Frame, positions: Float64Array): Frame {
  const outline = bandsOf(polarOf(axis, positions));
  const bulk = (bands: Band[]): number =>
    quantile(
      bands.map((band) => band.radius),
      0.75,
    );
  const half = outline.length >> 1;
  const turn = bulk(outline.slice(0, half)) < bulk(outline.slice(half)) ? Math.PI : 0;
  const upright = compose(axis, { rotation: rotationFromVector([turn, 0, 0]), translation: [0, 0, 0] });
  const bands = bandsOf(polarOf(upright, positions));
  const widest = bands
    .slice(0, Math.ceil(0.6 * bands.length))
    .reduce((best, band) => (band.radius > best.radius ? band : best));
  const depth = clamp(bands[0].height - widest.height, 0.5 * widest.radius, 1.5 * widest.radius);
  return compose(upright, { rotation: rotationFromVector([0, 0, 0]), translation: [0, 0, bands[0].height - depth] });
}

/** The latitude below the head's centre at which the rays of neither part have to graze the outline. */
function joinLatitude(bands: Band[]): number {
  const below = bands.filter((band) => band.height < 0);
  if (below.length < 5) throw new InputError('The cloud has no neck below its head. Turn the knob setting off.');
  const facings = below.slice(1).map(({ height, radius }, i) => {
    const [fall, swell] = [below[i].height - height, radius - below[i].radius];
    const slant = Math.hypot(fall, swell);
    return { neck: fall / slant, head: (fall * radius + swell * height) / (slant * Math.hypot(radius, height)) };
  });
  const worst = facings
    .slice(0, -2)
    .map((_, join) => Math.min(...facings.map((facing, i) => (i <= join ? facing.head : facing.neck))));
  const { radius, height } = below[1 + worst.indexOf(Math.max(...worst))];
  return Math.atan2(radius, height);
}

/** A cylinder whose top follows the head's lower edge, which is not level unless the head is round. */
function neckChart({ chart: head, net }: ShapeFit<SphereChart>, bottom: number): Chart {
  const radius = new RadiusEvaluator(net);
  const topAt = (v: number): number => radius.at(1, v) * Math.cos(head.down.sweep);
  const unit = cylinderChart(head.frame, ALL_ROUND, 0, -1);
  return {
    ...unit,
    locate(x, y, z, place) {
      unit.locate(x, y, z, place);
      const top = topAt(place[1]);
      place[0] = (top + place[0]) / (top - bottom);
    },
    ray: (u, v) => unit.ray(-topAt(v) - u * (bottom - topAt(v)), v),
    alongRate: () => topAt(0) - bottom,
  };
}

function withRound(meridians: Meridians, round: SplineAxis): Meridians {
  const columns = changeBasis(columnsOf(meridians), round.degree, knotsOfAxis(round));
  const count = controlCount(columns.knots, columns.degree);
  return {
    along: { ...meridians.along, dimension: 3 * count, points: transposeGrid(columns.points, count, 3) },
    round,
  };
}

/** Cartesian (distance from the axis, height) of every control point in a row, counted from the end when negative. */
function rowOf({ along }: Meridians, row: number): number[] {
  const own = along.points.subarray(row * along.dimension).subarray(0, along.dimension);
  return Array.from(own, (value, k) => value / own[k - (k % 3) + 2]);
}

/**
 * Corrects the neck's first two rows: the first is the head's last, and the second carries on from the head's last two in
 * one ratio all round. The two surfaces then share their tangent plane all along the join.
 */
function joinedTo(head: Meridians, neck: Meridians): Meridians {
  const firstKnot = neck.along.knots[neck.along.degree + 1];
  const local = { ...neck, along: insertKnots(neck.along, [firstKnot / 2]) };
  const [before, edge, first, second] = [rowOf(head, -2), rowOf(head, -1), rowOf(local, 0), rowOf(local, 1)];
  const gap = (a: number[], b: number[]): number => Math.hypot(...a.map((value, k) => value - b[k]));
  const ratio = gap(first, second) / gap(before, edge);
  local.along.points.set([...edge, ...edge.map((value, k) => value + ratio * (value - before[k]))]);
  return local;
}

/** Bae and Choi's gear knob: a spherical head and a cylindrical neck about one axis, joined G1. */
export function fitKnob(input: FitInput, context: FitContext): Fitted {
  const { cloud, noiseMm, toleranceMm, floor, settings } = input;
  const frame = headFrame(findAxis(cloud.positions, floor?.normal), cloud.positions);
  const polar = polarOf(frame, cloud.positions);
  const headChart = sphereChart(frame, ALL_ROUND, [0, joinLatitude(bandsOf(polar))]);
  const warnings = checkSingleValued(headChart, input);
  context.progress('Fitting the head', 0.2);
  const head = fitShape(headChart, input);
  context.progress('Fitting the neck', 0.6);
  const wall = findWall(frame, input);
  const chart = neckChart(head, wall.bottom);
  const neckCloud = filterPoints(cloud, (i) => polar.heights[i] >= wall.between[0] && polar.heights[i] < 0);
  const samples = samplesOf(chart, atMost(neckCloud, MOST_POINTS));
  if (samples.u.length < Math.max(20, 0.01 * Math.min(MOST_POINTS, countOf(cloud)))) {
    throw new InputError('The cloud has too few points on a neck. Turn the knob setting off.');
  }
  const { net } = fitRadius(chart, samples, { noiseMm, toleranceMm, control: input.control, round: head.net.round });
  const upper = withRound(sphereMeridians(headChart, head.net), net.round);
  const edge = rowOf(upper, -1);
  const lower = joinedTo(
    upper,
    cylinderMeridians(net, (column) => edge[3 * column + 1], wall.bottom),
  );
  const neck = turnMeridians(lower, headChart);
  const solid = settings.extent ? settings.extent === 'whole' : wall.capped[1] || floor !== undefined;
  const faces = [{ surface: levelPoles(turnMeridians(upper, headChart), headChart.poles) }, { surface: neck }];
  const notes = [
    'A spherical head joined to a cylindrical neck with a common tangent plane.',
    ...(solid ? [] : ['The neck is open. Set extent to whole to close it.']),
    ...warnings,
    ...probeNotes([head, { chart, net }], settings),
  ];
  return { model: { faces: solid ? [...faces, capFace(neck, frame, 1)] : faces, solid }, notes };
}
