import { filterPoints } from '../../geometry/cloud.ts';
import { toDegrees } from '../../geometry/vec3.ts';
import type { FitContext, FitInput, FitMethod, Fitted } from '../method.ts';
import type { Model } from '../model.ts';
import { fewOf, findAxis, profileSpans, refineAxis } from '../radial/find-axis.ts';
import { PROBE_SETTING, probeNotes } from '../radial/membership.ts';
import { polarOf } from '../radial/polar.ts';
import { productSurface } from '../radial/product.ts';
import type { RadiusNet } from '../radial/radius-net.ts';
import {
  checkSingleValued,
  EXACT_SETTING,
  fitConstant,
  fitShape,
  isAsGood,
  isPromising,
  mayRecognise,
  type ShapeFit,
  watched,
} from '../radial/recognise.ts';
import { ALL_ROUND, type CylinderChart, cylinderChart, type Frame } from '../radial/round-charts.ts';
import { angleRange, isFull } from '../radial/turn.ts';
import { capFace, findWall, type Wall } from './caps.ts';
import { fitPlaneCurve, flatFrame } from './plane-curve.ts';

/** The input without the points on its lids, and the chart that holds the rest. */
interface Tube {
  input: FitInput;
  chart: CylinderChart;
  wall: Wall;
}

function tubeAbout(frame: Frame, whole: FitInput): Tube {
  const wall = findWall(frame, whole);
  const { heights, angles } = polarOf(frame, whole.cloud.positions);
  const onWall = (i: number): boolean => heights[i] >= wall.between[0] && heights[i] <= wall.between[1];
  const { extent, ends } = whole.settings;
  const allRound = extent ? extent === 'whole' : whole.floor || ends === 'capped';
  const round = allRound ? ALL_ROUND : angleRange(angles.filter((_, i) => onWall(i)));
  return {
    input: { ...whole, cloud: filterPoints(whole.cloud, onWall) },
    chart: cylinderChart(frame, round, wall.top, wall.bottom),
    wall,
  };
}

/** With its axis refined on the wall's points, for a profile of as many spans as they allow or for a constant radius. */
function refined({ chart, input }: Tube, whole: FitInput, spansFor: (positions: Float64Array) => number): Tube {
  const points = fewOf(input.cloud.positions, 30_000);
  return tubeAbout(refineAxis(chart.frame, points, 'by height', spansFor(points)).frame, whole);
}

function modelOf(chart: CylinderChart, net: RadiusNet, capped: boolean): Model {
  const surface = productSurface({ chart, net });
  const solid = capped && isFull(chart.round);
  return { faces: [{ surface }, ...(solid ? [0, 1].map((u) => capFace(surface, chart.frame, u)) : [])], solid };
}

/** A true cylinder, else a true surface of revolution, else the free fit. */
function simplest(tube: Tube, free: ShapeFit<CylinderChart>, whole: FitInput): ShapeFit<CylinderChart> {
  if (isPromising(fitConstant(tube.chart, tube.input).distances, free, whole)) {
    const straight = refined(tube, whole, () => 0);
    const cylinder = fitConstant(straight.chart, straight.input);
    if (isAsGood(cylinder, free, whole)) return cylinder;
  }
  const revolution = fitShape(tube.chart, tube.input, { constant: 'round', floor: undefined });
  return isAsGood(revolution, free, whole) ? revolution : free;
}

function notesOn({ chart, net }: ShapeFit<CylinderChart>, { capped }: Wall, { solid }: Model): string[] {
  const notes = [];
  if (net.along.degree === 0) notes.push(`A true cylinder within the noise, of radius ${net.values[0].toFixed(3)} mm.`);
  else if (net.round.degree === 0) notes.push('A true surface of revolution within the noise.');
  if (!isFull(chart.round))
    notes.push(`An open patch, ${toDegrees(chart.round.sweep).toFixed(0)}° round. Set extent to whole to complete it.`);
  else if (!solid) notes.push('The ends are open. Set ends to capped for a solid.');
  else if (capped.includes(false)) notes.push('An end that no points cover is closed flat.');
  return notes;
}

async function fitCylindrical(input: FitInput, context: FitContext): Promise<Fitted> {
  context.progress('Finding the axis', 0);
  const plane = flatFrame(input);
  if (plane) return fitPlaneCurve(plane, input);
  const rough = tubeAbout(findAxis(input.cloud.positions, input.floor?.normal), input);
  const warnings = checkSingleValued(rough.chart, rough.input);
  const tube = refined(rough, input, profileSpans);
  const { ends } = input.settings;
  const capped = ends ? ends === 'capped' : input.floor !== undefined || tube.wall.capped.includes(true);
  const free = fitShape(
    tube.chart,
    tube.input,
    watched(context, ({ net }) => modelOf(tube.chart, net, capped)),
  );
  context.progress('Looking for an exact shape', 0.8);
  const fit = mayRecognise(input) ? simplest(tube, free, input) : free;
  const model = modelOf(fit.chart, fit.net, capped);
  return { model, notes: [...notesOn(fit, tube.wall, model), ...warnings, ...probeNotes([fit], input.settings)] };
}

export const cylindrical: FitMethod = {
  id: 'cylindrical',
  title: 'Cylindrical',
  summary: 'One radius at every height and angle about an axis: for vases, cans and handles.',
  settings: [
    {
      key: 'extent',
      label: 'Extent',
      kind: 'choice',
      choices: ['whole', 'partial'],
      help: 'All the way round, or over only the angles that were seen.',
    },
    {
      key: 'ends',
      label: 'Ends',
      kind: 'choice',
      choices: ['open', 'capped'],
      help: 'Flat caps make a solid. By default they are added on the disk, or where a lid was seen.',
    },
    EXACT_SETTING,
    PROBE_SETTING,
  ],
  fit: fitCylindrical,
};
