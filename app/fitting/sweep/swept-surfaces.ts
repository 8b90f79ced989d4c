import { clampCurve, insertKnots } from '../../nurbs/edit-curve.ts';
import { CurveEvaluator } from '../../nurbs/evaluate-curve.ts';
import { breaksOf, evenBreaks } from '../../nurbs/knots.ts';
import { surfaceFromRows } from '../../nurbs/primitives.ts';
import type { NurbsCurve, NurbsSurface } from '../../nurbs/types.ts';
import type { Contour, Profile } from '../slicing/contour.ts';
import { offsetCurve } from '../slicing/offset.ts';
import { point2At, turn } from '../slicing/point2.ts';
import { curveOf } from '../slicing/segment.ts';

/** Over this turn, in radians, a cubic follows the path's unit normal to a few millionths. */
const TURN_PER_SPAN = 0.2;

function finerBreaks(curve: NurbsCurve): number[] {
  const evaluator = new CurveEvaluator(curve);
  const breaks = breaksOf(curve.knots, curve.degree);
  const inner = breaks.slice(1).flatMap((end, span) => {
    const headings = evenBreaks(4, breaks[span], end).map((t) => point2At(evaluator.evaluate(t), 1));
    const turned = headings.slice(1).reduce((sum, heading, i) => sum + Math.abs(turn(headings[i], heading)), 0);
    return [...evenBreaks(Math.ceil(turned / TURN_PER_SPAN + 1e-9), breaks[span], end).slice(1, -1), end];
  });
  return [breaks[0], ...inner];
}

/**
 * S(u, v) = T(u) + x(v) · N(u) + y(v) · z, one surface for each segment of the profile (Kantz, equation 3.10). The
 * path's normal N is no spline, so T + N is fitted on T's own knots; the rest is exact.
 */
export function sweptSurfaces(path: Contour, profile: Profile): NurbsSurface[] {
  const [only] = path.segments;
  const given = only.kind === 'spline' ? only.curve : curveOf(only);
  const breaks = finerBreaks(given);
  const centre = clampCurve(
    insertKnots(
      given,
      breaks.filter((t) => !given.knots.includes(t)),
    ),
  );
  const beside = clampCurve(offsetCurve(given, 1, breaks));
  const rowAt = (x: number, y: number, weight: number | undefined): NurbsCurve => {
    const points = new Float64Array((3 * centre.points.length) / 2);
    for (let i = 0; i < points.length / 3; i++) {
      for (const k of [0, 1]) points[3 * i + k] = (1 - x) * centre.points[2 * i + k] + x * beside.points[2 * i + k];
      points[3 * i + 2] = y;
    }
    const weights = weight === undefined ? undefined : new Float64Array(points.length / 3).fill(weight);
    return { ...centre, dimension: 3, points, weights };
  };
  return profile
    .flatMap((contour) => contour.segments.map(curveOf))
    .map(({ points, weights, degree, knots }) => {
      const rows = Array.from({ length: points.length / 2 }, (_, j) => rowAt(...point2At(points, j), weights?.[j]));
      return surfaceFromRows(rows, degree, knots);
    });
}
