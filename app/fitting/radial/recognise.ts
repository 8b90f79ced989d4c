import { InputError } from '../../errors.ts';
import { mean, median, robustSigma } from '../../geometry/statistics.ts';
import type { FitContext, FitInput, SettingSpec } from '../method.ts';
import type { Model } from '../model.ts';
import { type Samples, samplesOf } from './chart.ts';
import { assess, fitRadius, type RadiusFit, type RadiusOptions } from './fit-radius.ts';
import { overlapShare } from './overlap.ts';
import { atMost, MOST_POINTS } from './polar.ts';
import type { RadialShape } from './product.ts';
import { constantNet } from './radius-net.ts';
import type { Accuracy } from './split-spans.ts';

/** The net is solved directly, and the product has about nine times as many control points. */
const MOST_CONTROL = 128;
const MOST_OVERLAP = 0.15;

export const EXACT_SETTING: SettingSpec = {
  key: 'exact',
  label: 'Recognise exact shapes',
  kind: 'flag',
  help: 'On by default: a shape that is round within the noise comes out exactly round.',
};

export interface ShapeFit<Chart extends RadialShape['chart']> extends RadiusFit {
  chart: Chart;
  samples: Samples;
}

/** Fits the radius to the input's points, in the chart given. */
export function fitShape<Chart extends RadialShape['chart']>(
  chart: Chart,
  input: FitInput,
  options: Partial<RadiusOptions> = {},
): ShapeFit<Chart> {
  const { noiseMm, toleranceMm, floor, control } = input;
  if (control && Math.max(...control) > MOST_CONTROL) {
    throw new InputError(
      `This method takes at most ${MOST_CONTROL} control points each way. The surface method takes more.`,
    );
  }
  const samples = samplesOf(chart, atMost(input.cloud, MOST_POINTS));
  return { ...fitRadius(chart, samples, { noiseMm, toleranceMm, floor, control, ...options }), chart, samples };
}

/** Reports a free-form fit's progress, and shows each net on the way. */
export function watched(context: FitContext, modelOf: (fit: RadiusFit) => Model): Pick<RadiusOptions, 'onLevel'> {
  return {
    onLevel(fit, fraction) {
      context.progress('Fitting the radius', 0.2 + 0.6 * fraction);
      context.preview?.(modelOf(fit));
    },
  };
}

/** The best single radius. */
export function fitConstant<Chart extends RadialShape['chart']>(chart: Chart, input: FitInput): ShapeFit<Chart> {
  const samples = samplesOf(chart, atMost(input.cloud, MOST_POINTS));
  const middle = median(samples.radius);
  const reach = 4 * robustSigma(samples.radius.map((radius) => radius - middle));
  const radius = mean(samples.radius.filter((own) => Math.abs(own - middle) <= reach));
  return { ...assess(chart, samples, constantNet(radius), input), chart, samples };
}

export const mayRecognise = ({ settings, control }: FitInput): boolean => settings.exact !== false && !control;

/** Whether a simpler shape, so far only roughly placed, is near enough to be worth placing exactly. */
export function isPromising(distances: Float64Array, free: RadiusFit, { toleranceMm }: Accuracy): boolean {
  return robustSigma(distances) <= 2 * free.errorMm + toleranceMm;
}

/** Whether the freer fit has found nothing beyond the simpler one but noise. */
export function isAsGood(simple: RadiusFit, free: RadiusFit, { noiseMm, toleranceMm }: Accuracy): boolean {
  const byChance = (3 * Math.sqrt(2 * free.net.values.length)) / free.distances.length;
  const negligible = 0.1 * toleranceMm;
  return (
    simple.errorMm <= Math.max(toleranceMm, 1.5 * noiseMm) &&
    simple.errorMm ** 2 <= (1.04 + byChance) * free.errorMm ** 2 + negligible ** 2
  );
}

/** Refuses a cloud that the chart's rays often meet twice, and remarks on one that they sometimes do. */
export function checkSingleValued(chart: RadialShape['chart'], { cloud, noiseMm }: FitInput): string[] {
  const share = overlapShare(chart, samplesOf(chart, atMost(cloud, 8000)), noiseMm);
  const viewpoint = chart.kind === 'sphere' ? 'centre' : 'axis';
  const finding = `Seen from its ${viewpoint}, about ${Math.round(100 * share)} % of the cloud lies in front of or behind another part`;
  if (share > MOST_OVERLAP)
    throw new InputError(`${finding}, so it has no single radius. Use the sections method, or auto.`);
  return share > 0.01 ? [`${finding}; the fit passes between them there.`] : [];
}
