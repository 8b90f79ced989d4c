import { toDegrees } from '../../geometry/vec3.ts';
import { levelPoles } from '../../nurbs/poles.ts';
import type { FitContext, FitInput, FitMethod, Fitted } from '../method.ts';
import type { Model } from '../model.ts';
import { fewOf, profileSpans, refineAxis } from '../radial/find-axis.ts';
import { clearanceOf } from '../radial/floor.ts';
import { liftAboveFloor } from '../radial/lift.ts';
import { PROBE_SETTING, probeNotes } from '../radial/membership.ts';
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
import { axisOf, type Frame, type SphereChart, sphereChart } from '../radial/round-charts.ts';
import { chartAbout, chooseSphere, isWhole, partialChart, shareOfDirections } from './choose-sphere.ts';
import { fitKnob } from './knob.ts';

type SphereFit = ShapeFit<SphereChart>;

/**
 * A tilted tangent plane needs cos θ and sin θ in the radius, which a spline holds only very nearly; levelling the poles
 * moves the product's second row by that little, and makes them G1 exactly.
 */
function modelOf(chart: SphereChart, net: RadiusNet): Model {
  return { faces: [{ surface: levelPoles(productSurface({ chart, net }), chart.poles) }], solid: isWhole(chart) };
}

/** The frame of the closest sphere (no spans) or surface of revolution, if the cloud is anywhere near one. */
function roundFrame(
  free: SphereFit,
  input: FitInput,
  spansFor: (positions: Float64Array) => number,
): Frame | undefined {
  const few = fewOf(input.cloud.positions, 1500);
  const rough = refineAxis(free.chart.frame, few, 'by latitude', spansFor(few));
  if (!isPromising(rough.distances, free, input)) return undefined;
  const many = fewOf(input.cloud.positions, 30_000);
  return refineAxis(rough.frame, many, 'by latitude', spansFor(many)).frame;
}

function trueSphere(free: SphereFit, input: FitInput): SphereFit | undefined {
  const frame = roundFrame(free, input, () => 0);
  const sphere = frame && fitConstant(chartAbout(frame.translation, axisOf(free.chart.frame), input), input);
  if (!sphere || !isAsGood(sphere, free, input)) return undefined;
  return input.floor && clearanceOf(sphere.chart, sphere.net, input.floor) < -input.toleranceMm ? undefined : sphere;
}

function trueRevolution(free: SphereFit, input: FitInput): SphereFit | undefined {
  const frame = roundFrame(free, input, profileSpans);
  const chart = frame && (isWhole(free.chart) ? sphereChart(frame) : partialChart(frame, input.cloud.positions));
  const revolution = chart && fitShape(chart, input, { constant: 'round' });
  return revolution && isAsGood(revolution, free, input) ? revolution : undefined;
}

function notesOn({ chart, net }: SphereFit, { cloud, floor }: FitInput): string[] {
  const notes = [];
  if (net.along.degree === 0) notes.push(`A true sphere within the noise, of radius ${net.values[0].toFixed(3)} mm.`);
  else if (net.round.degree === 0) notes.push('A true surface of revolution within the noise.');
  if (!isWhole(chart)) {
    const [round, down] = [chart.round, chart.down].map((turn) => toDegrees(turn.sweep).toFixed(0));
    notes.push(`An open patch, ${round}° round and ${down}° from top to bottom. Set extent to whole to close it.`);
  } else if (shareOfDirections(chart.frame.translation, cloud.positions) < 0.97) {
    notes.push(`The part that no points cover is closed smoothly${floor ? ', no lower than the disk' : ''}.`);
  }
  return notes;
}

async function fitSpherical(input: FitInput, context: FitContext): Promise<Fitted> {
  context.progress('Finding the centre', 0);
  if (input.settings.knob) return fitKnob(input, context);
  const chart = chooseSphere(input);
  const warnings = checkSingleValued(chart, input);
  const free = fitShape(
    chart,
    input,
    watched(context, ({ net }) => modelOf(chart, net)),
  );
  context.progress('Looking for an exact shape', 0.8);
  const fit = (mayRecognise(input) && (trueSphere(free, input) ?? trueRevolution(free, input))) || free;
  const model = modelOf(fit.chart, fit.net);
  if (input.floor && fit === free)
    model.faces = [{ surface: liftAboveFloor(model.faces[0].surface, chart.poles, input.floor) }];
  return { model, notes: [...notesOn(fit, input), ...warnings, ...probeNotes([fit], input.settings)] };
}

export const spherical: FitMethod = {
  id: 'spherical',
  title: 'Spherical',
  summary: 'One radius in every direction from a centre: for balls, eggs, pears and knobs.',
  settings: [
    {
      key: 'extent',
      label: 'Extent',
      kind: 'choice',
      choices: ['whole', 'partial'],
      help: 'A closed solid, or a patch over only the angles that were seen.',
    },
    EXACT_SETTING,
    { key: 'knob', label: 'Knob', kind: 'flag', help: 'A spherical head joined smoothly to a cylindrical neck.' },
    PROBE_SETTING,
  ],
  fit: fitSpherical,
};
