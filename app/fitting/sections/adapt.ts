import { CurveEvaluator } from '../../nurbs/evaluate-curve.ts';
import { findSpan } from '../../nurbs/knots.ts';
import type { NurbsCurve } from '../../nurbs/types.ts';

const MOST_SPANS = 96;

/** Space curves that share their parameters: for each parameter, xyz of every curve. */
export interface Bundle {
  parameters: number[];
  points: Float64Array;
  dimension: number;
}

export function bundleOf(parameters: number[], pointsAt: (t: number) => number[][]): Bundle {
  const points = Float64Array.from(parameters.flatMap((t) => pointsAt(t).flat()));
  return { parameters, points, dimension: points.length / parameters.length };
}

/** Per span between `breaks`: the furthest that any curve of `fitted` strays sideways from the bundle. */
function straysOf(fitted: NurbsCurve, { parameters, points, dimension }: Bundle, breaks: number[]): Float64Array {
  const evaluator = new CurveEvaluator(fitted);
  const knots = Float64Array.from(breaks);
  const strays = new Float64Array(breaks.length - 1);
  parameters.forEach((t, i) => {
    const values = evaluator.evaluate(t);
    const span = findSpan(knots, 0, t);
    for (let at = 0; at < dimension; at += 3) {
      let [squared, forward, speed] = [0, 0, 0];
      for (let k = at; k < at + 3; k++) {
        const gap = points[i * dimension + k] - values[k];
        squared += gap * gap;
        forward += gap * values[dimension + k];
        speed += values[dimension + k] ** 2;
      }
      strays[span] = Math.max(strays[span], Math.sqrt(Math.max(0, squared - (forward ** 2 / speed || 0))));
    }
  });
  return strays;
}

/** Halves the worst spans until one set of breaks holds every curve of the bundle within `allowedMm`. */
export function adaptBreaks(
  start: number[],
  bundle: Bundle,
  allowedMm: number,
  fitOn: (breaks: number[]) => NurbsCurve,
): number[] {
  const narrowest = 3 / bundle.parameters.length;
  for (let breaks = start; ; ) {
    const strays = straysOf(fitOn(breaks), bundle, breaks);
    const wide = [...strays.keys()]
      .filter((span) => breaks[span + 1] - breaks[span] > narrowest)
      .sort((a, b) => strays[b] - strays[a]);
    // A bad span spoils its neighbours too, so the lesser ones wait for the next round.
    const worst = wide
      .filter((span) => strays[span] > Math.max(allowedMm, strays[wide[0]] / 3))
      .slice(0, Math.max(0, MOST_SPANS - strays.length));
    if (worst.length === 0) return breaks;
    breaks = [...breaks, ...worst.map((span) => (breaks[span] + breaks[span + 1]) / 2)].sort((a, b) => a - b);
  }
}
