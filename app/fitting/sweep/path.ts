import { clamp } from '../../geometry/statistics.ts';
import { CurveEvaluator } from '../../nurbs/evaluate-curve.ts';
import { fitCurve } from '../../nurbs/fit-curve.ts';
import { breaksOf, evenBreaks } from '../../nurbs/knots.ts';
import type { Contour, Profile } from '../slicing/contour.ts';
import { offsetCurve } from '../slicing/offset.ts';
import { boundsOfProfile, hasCrossing } from '../slicing/outline.ts';
import { point2At, wedge } from '../slicing/point2.ts';
import { curveOf } from '../slicing/segment.ts';

/** An open path, longer at its start and its end by these lengths (shorter if negative), bending on as it was. */
export function lengthenPath(path: Contour, before: number, after: number): Contour {
  const curve = curveOf(path.segments[0]);
  const evaluator = new CurveEvaluator(curve);
  const [first, last] = evaluator.domain;
  const speedAt = (t: number): number => Math.hypot(...point2At(evaluator.evaluate(t), 1));
  const [from, to] = [first - before / speedAt(first), last + after / speedAt(last)];
  if (!(to - from > 0.1 * (last - first))) return path;
  const kept = breaksOf(curve.knots, 3).filter((t) => t > from + 0.01 && t < to - 0.01);
  const breaks = [from, ...kept, to];
  const parameters = breaks.slice(1).flatMap((end, i) => evenBreaks(4, breaks[i], end));
  const points = parameters.flatMap((t) => {
    const inside = clamp(t, first, last);
    const at = evaluator.evaluate(inside);
    return [0, 1].map((k) => at[k] + (t - inside) * (at[2 + k] + ((t - inside) * at[4 + k]) / 2));
  });
  const longer = fitCurve(Float64Array.from(points), 2, parameters, { degree: 3, breaks, smoothing: 0 });
  return { segments: [{ kind: 'spline', curve: longer }], closed: false };
}

/** Whether the profile can follow the path without folding in a bend or running into itself. */
export function sweepsCleanly(path: Contour, profile: Profile): boolean {
  const [only] = path.segments;
  if (only.kind !== 'spline') return false;
  const { min, max } = boundsOfProfile(profile);
  const evaluator = new CurveEvaluator(only.curve);
  const folds = evenBreaks(2000, ...evaluator.domain).some((t) => {
    const values = evaluator.evaluate(t);
    const curvature = wedge(point2At(values, 1), point2At(values, 2)) / Math.hypot(values[2], values[3]) ** 3;
    return Math.min(curvature * min[0], curvature * max[0]) < -0.98;
  });
  const sides = [min[0], max[0]].map(
    (side): Contour => ({ segments: [{ kind: 'spline', curve: offsetCurve(only.curve, side) }], closed: path.closed }),
  );
  return !folds && !hasCrossing(sides);
}
