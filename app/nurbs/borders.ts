import { gather } from '../geometry/cloud.ts';
import { joinCurves, reverseCurve, subCurve } from './edit-curve.ts';
import { isoCurve } from './edit-surface.ts';
import { CurveEvaluator } from './evaluate-curve.ts';
import { SurfaceEvaluator } from './evaluate-surface.ts';
import { interpolateCurve } from './fit-curve.ts';
import { breaksOf, domainOf, evenBreaks, multiplicityOf } from './knots.ts';
import { lineCurve } from './primitives.ts';
import { mapCurve } from './transform.ts';
import type { Face, NurbsCurve, NurbsSurface } from './types.ts';

type PointAt = (t: number) => number[];

/** How far a border in space may stray from its surface. */
export const BORDER_TOLERANCE_MM = 1e-4;
const MOST_HALVINGS = 12;

const apart = (a: number[], b: number[]): number => Math.hypot(...a.map((value, k) => value - b[k]));

const subdivided = (breaks: number[], pieces: number): number[] => [
  breaks[0],
  ...breaks.slice(1).flatMap((end, i) => evenBreaks(pieces, breaks[i], end).slice(1)),
];

/** Interpolates, halving the steps where the curve still strays. */
function follow(pointAt: PointAt, breaks: number[], tolerance: number): NurbsCurve {
  let parameters = subdivided(breaks, 3);
  for (let round = 0; ; round++) {
    const points = parameters.map(pointAt);
    const curve = interpolateCurve(Float64Array.from(points.flat()), points[0].length, { parameters });
    const evaluator = new CurveEvaluator(curve);
    const middles = parameters.slice(1).map((end, i) => (parameters[i] + end) / 2);
    const astray = middles.filter((t) => apart(evaluator.point(t), pointAt(t)) > tolerance / 2);
    if (astray.length === 0 || round === MOST_HALVINGS) return curve;
    parameters = [...parameters, ...astray].sort((a, b) => a - b);
  }
}

/** The image of a curve under a smooth map, on the same parameters: exact where the map is affine. */
export function mappedCurve(curve: NurbsCurve, map: (point: number[]) => number[], tolerance: number): NurbsCurve {
  const source = new CurveEvaluator(curve);
  const pointAt: PointAt = (t) => map(source.point(t));
  const breaks = breaksOf(curve.knots, curve.degree);
  const moved = new CurveEvaluator(mapCurve(curve, map));
  if (subdivided(breaks, 7).every((t) => apart(moved.point(t), pointAt(t)) <= tolerance)) return moved.curve;
  const stretches = [[breaks[0]]];
  for (const t of breaks.slice(1)) {
    stretches[stretches.length - 1].push(t);
    if (multiplicityOf(curve.knots, t) >= curve.degree) stretches.push([t]);
  }
  return joinCurves(stretches.filter(({ length }) => length > 1).map((stretch) => follow(pointAt, stretch, tolerance)));
}

/** The parameter, 0 for u and 1 for v, that stays the same along a straight trimming curve. */
export function fixedParameter({ points }: NurbsCurve): 0 | 1 | undefined {
  if (points.length !== 4) return undefined;
  const [du, dv] = [Math.abs(points[2] - points[0]), Math.abs(points[3] - points[1])];
  if (du <= 1e-9 * dv) return 0;
  return dv <= 1e-9 * du ? 1 : undefined;
}

/** The curve in space that a trimming curve draws on its surface. */
export function spaceCurve(surface: NurbsSurface, trim: NurbsCurve): NurbsCurve {
  const fixed = fixedParameter(trim);
  if (fixed === undefined) {
    const evaluator = new SurfaceEvaluator(surface);
    return mappedCurve(trim, ([u, v]) => evaluator.point(u, v), BORDER_TOLERANCE_MM);
  }
  const [from, to] = gather(trim.points, 1, [1 - fixed, 3 - fixed]);
  const whole = isoCurve(surface, fixed === 0 ? 'u' : 'v', trim.points[fixed]);
  return from < to ? subCurve(whole, from, to) : reverseCurve(subCurve(whole, to, from));
}

/** The face's loops; for a whole surface, the four sides of its domain. */
export function loopsOf({ surface, loops }: Face): NurbsCurve[][] {
  if (loops) return loops;
  const [u0, u1] = domainOf(surface.knotsU, surface.degreeU);
  const [v0, v1] = domainOf(surface.knotsV, surface.degreeV);
  const corners = [
    [u0, v0],
    [u1, v0],
    [u1, v1],
    [u0, v1],
  ];
  return [corners.map((corner, i) => lineCurve(corner, corners[(i + 1) % 4]))];
}
