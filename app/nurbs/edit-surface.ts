import { clampCurve, reverseCurve, subCurve } from './edit-curve.ts';
import { CurveEvaluator } from './evaluate-curve.ts';
import { type Direction, editSurface, swapDirections } from './homogeneous.ts';
import { type Interval, isClamped } from './knots.ts';
import type { NurbsCurve, NurbsSurface } from './types.ts';

export { type Direction, editSurface, swapDirections };

/** The same shape with clamped knots, as CAD importers want it. */
export function clampSurface(surface: NurbsSurface): NurbsSurface {
  const inU = isClamped(surface.knotsU, surface.degreeU) ? surface : editSurface(surface, 'u', clampCurve);
  return isClamped(surface.knotsV, surface.degreeV) ? inU : editSurface(inU, 'v', clampCurve);
}

/** Runs one direction backwards, which turns the normal over. */
export const reverseSurface = (surface: NurbsSurface, direction: Direction): NurbsSurface =>
  editSurface(surface, direction, reverseCurve);

/** The part over a rectangle of parameters, clamped and on the same parameters. */
export function subSurface(surface: NurbsSurface, rangeU: Interval, rangeV: Interval): NurbsSurface {
  const strip = editSurface(surface, 'u', (rows) => subCurve(rows, ...rangeU));
  return editSurface(strip, 'v', (rows) => subCurve(rows, ...rangeV));
}

/** The curve on the surface along which the parameter `fixed` equals t. */
export function isoCurve(surface: NurbsSurface, fixed: Direction, t: number): NurbsCurve {
  const { points, weights } = editSurface(surface, fixed, (rows) => ({
    degree: 0,
    knots: Float64Array.of(t, t),
    dimension: rows.dimension,
    points: Float64Array.from(new CurveEvaluator(rows).point(t)),
  }));
  const [degree, knots] = fixed === 'u' ? [surface.degreeV, surface.knotsV] : [surface.degreeU, surface.knotsU];
  return { degree, knots, dimension: 3, points, weights };
}
