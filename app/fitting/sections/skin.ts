import { clampCurve } from '../../nurbs/edit-curve.ts';
import { swapDirections } from '../../nurbs/edit-surface.ts';
import { interpolateCurve } from '../../nurbs/fit-curve.ts';
import { surfaceFromRows } from '../../nurbs/primitives.ts';
import type { NurbsCurve, NurbsSurface } from '../../nurbs/types.ts';

/** Every control point of every curve, a curve after a curve. */
export const stackedPoints = (curves: NurbsCurve[]): Float64Array =>
  Float64Array.from(curves.flatMap((curve) => [...curve.points]));

/**
 * The surface through space curves that share degree, knots and weights, each at its parameter in u (Dimas et al.,
 * equations 26 and 27). With shared weights the first is met as it stands, and the second is plain interpolation.
 */
export function skinCurves(curves: NurbsCurve[], parameters: ArrayLike<number>, degree: number): NurbsSurface {
  const clamped = curves.map(clampCurve);
  const width = clamped[0].points.length;
  const columns = interpolateCurve(stackedPoints(clamped), width, { degree, parameters });
  const rows = clamped.map((curve, i) => ({ ...curve, points: columns.points.subarray(i * width, (i + 1) * width) }));
  return swapDirections(surfaceFromRows(rows, columns.degree, columns.knots));
}
