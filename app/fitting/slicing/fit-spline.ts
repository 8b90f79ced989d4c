import { clamp } from '../../geometry/statistics.ts';
import { CurveEvaluator } from '../../nurbs/evaluate-curve.ts';
import { fitCurve, parametersOf } from '../../nurbs/fit-curve.ts';
import { evenBreaks } from '../../nurbs/knots.ts';
import type { NurbsCurve } from '../../nurbs/types.ts';
import { PARAMETER_COST, type Sample } from './samples.ts';

const CONTROL_POINT_COST = 1.2 * PARAMETER_COST;
const LEAST_SAMPLES_IN_A_SPAN = 2;

/** Each sample's distance from the curve in its own deviations. */
function residualsOf(curve: NurbsCurve, samples: Sample[], parameters: Float64Array): Float64Array {
  const evaluator = new CurveEvaluator(curve);
  return parameters.map((t, i) => {
    const at = evaluator.evaluate(t);
    const { point, weight } = samples[i];
    const across = (point[0] - at[0]) * at[3] - (point[1] - at[1]) * at[2];
    return across * Math.sqrt(weight / (at[2] * at[2] + at[3] * at[3])) || 0;
  });
}

/** Slides each inner parameter to its sample's foot, which also takes the noise out of the chord lengths. */
function correctParameters(curve: NurbsCurve, samples: Sample[], parameters: Float64Array): void {
  const evaluator = new CurveEvaluator(curve);
  for (let i = 1; i < parameters.length - 1; i++) {
    const at = evaluator.evaluate(parameters[i]);
    const [x, y] = samples[i].point;
    const slide = ((x - at[0]) * at[2] + (y - at[1]) * at[3]) / (at[2] * at[2] + at[3] * at[3]) || 0;
    parameters[i] = clamp(parameters[i] + clamp(slide, -0.01, 0.01), parameters[i - 1], 1);
  }
}

/** The share of the squared residuals that is trend and not noise: what the means of four stretches hold. */
function trendOf(residuals: Float64Array): number {
  return evenBreaks(4, 0, residuals.length)
    .slice(1)
    .reduce((total, end) => {
      const stretch = residuals.subarray(Math.round(end - residuals.length / 4), Math.round(end));
      return total + stretch.reduce((sum, value) => sum + value, 0) ** 2 / Math.max(1, stretch.length);
    }, 0);
}

/** Halves the spans that fit worst. */
function refineBreaks(breaks: number[], parameters: Float64Array, residuals: Float64Array): number[] {
  let first = 0;
  const spans = breaks.slice(1).map((to, span) => {
    const start = first;
    while (first < parameters.length && parameters[first] <= to) first++;
    const splittable = first - start >= 2 * LEAST_SAMPLES_IN_A_SPAN;
    const [low, high] = [parameters[start + 1], parameters[first - 2]];
    const middle = Math.min(high, Math.max(low, (breaks[span] + to) / 2));
    return { to, middle, trend: splittable ? trendOf(residuals.subarray(start, first)) : 0 };
  });
  const worst = Math.max(...spans.map((span) => span.trend));
  return [0, ...spans.flatMap(({ to, middle, trend }) => (trend > 0.5 * worst ? [middle, to] : [to]))];
}

/** A cubic through ordered samples, with knots added where they pay for themselves. Periodic if `closed`. */
export function fitSpline(samples: Sample[], closed: boolean): { curve: NurbsCurve; cost: number } {
  const points = Float64Array.from(samples.flatMap((sample) => sample.point));
  const confidence = samples.map((sample) => sample.weight);
  const chords = parametersOf(points, 2, 'chord', closed);
  const attempt = (breaks: number[]) => {
    const parameters = chords.slice();
    const solve = (): NurbsCurve => fitCurve(points, 2, parameters, { degree: 3, breaks, closed, confidence });
    for (let pass = 0; pass < 2; pass++) correctParameters(solve(), samples, parameters);
    const curve = solve();
    const residuals = residualsOf(curve, samples, parameters);
    const error = residuals.reduce((sum, value) => sum + value * value, 0);
    return {
      curve,
      breaks,
      parameters,
      residuals,
      cost: error + CONTROL_POINT_COST * (breaks.length + (closed ? -1 : 2)),
    };
  };
  let latest = attempt(evenBreaks(closed ? 6 : 1));
  let best = latest;
  for (let failures = 0; failures < 4; ) {
    const breaks = refineBreaks(latest.breaks, latest.parameters, latest.residuals);
    if (breaks.length === latest.breaks.length) break;
    latest = attempt(breaks);
    failures = latest.cost < best.cost ? 0 : failures + 1;
    if (failures === 0) best = latest;
  }
  return { curve: best.curve, cost: best.cost };
}
