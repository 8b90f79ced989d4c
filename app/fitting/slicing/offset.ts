import { CurveEvaluator, curvePoints } from '../../nurbs/evaluate-curve.ts';
import { fitCurve } from '../../nurbs/fit-curve.ts';
import { breaksOf, evenBreaks, isClamped } from '../../nurbs/knots.ts';
import type { NurbsCurve } from '../../nurbs/types.ts';
import type { Contour, Profile, Segment } from './contour.ts';
import { type JoinLimits, joinSegments } from './join.ts';
import { hasCrossing } from './outline.ts';
import { point2At, rightOf, step, unit } from './point2.ts';
import { isCircle, stationAt } from './segment.ts';

/** The curve `distance` to the right, on the same knots or on these finer `breaks`. */
export function offsetCurve(
  curve: NurbsCurve,
  distance: number,
  breaks: number[] = breaksOf(curve.knots, curve.degree),
): NurbsCurve {
  const closed = !isClamped(curve.knots, curve.degree);
  const parameters = [breaks[0], ...breaks.slice(1).flatMap((end, i) => evenBreaks(6, breaks[i], end).slice(1))];
  const points = curvePoints(curve, parameters);
  const evaluator = new CurveEvaluator(curve);
  for (const [i, t] of parameters.entries()) {
    points.set(step(point2At(points, i), rightOf(unit(point2At(evaluator.evaluate(t), 1))), distance), 2 * i);
  }
  return fitCurve(points, 2, parameters, { degree: curve.degree, breaks, closed, pinEnds: true, smoothing: 0 });
}

function offsetSegment(segment: Segment, distance: number): Segment {
  if (segment.kind === 'spline') return { ...segment, curve: offsetCurve(segment.curve, distance) };
  if (segment.kind === 'arc') return { ...segment, radius: segment.radius + Math.sign(segment.sweep) * distance };
  const normal = rightOf(stationAt(segment, 0).tangent);
  return { ...segment, from: step(segment.from, normal, distance), to: step(segment.to, normal, distance) };
}

const limitsFor = (distance: number): JoinLimits => ({ reach: 10 * Math.abs(distance) + 1e-6, miss: Infinity });

/** Makes a contour again of its segments after each has moved by up to `distance`. Undefined if one vanishes. */
export function rejoin(segments: Segment[], closed: boolean, distance: number): Contour | undefined {
  if (segments.some((segment) => segment.kind === 'arc' && segment.radius <= 0)) return undefined;
  const [only] = segments;
  if (isCircle(only) || (only.kind === 'spline' && !isClamped(only.curve.knots, only.curve.degree)))
    return { segments, closed };
  const joined = joinSegments(segments, closed, limitsFor(distance));
  return typeof joined === 'number' ? undefined : joined;
}

/** Without the segments that would shrink to nothing under an offset by any of the distances, such as a small fillet. */
export function withoutVanishing(contour: Contour, distances: number[]): Contour {
  const { segments, closed } = contour;
  for (const distance of distances) {
    const moved = segments.map((segment) => offsetSegment(segment, distance));
    const inverted = moved.findIndex((segment) => segment.kind === 'arc' && segment.radius <= 0);
    const vanishing = inverted < 0 && segments.length > 3 ? joinSegments(moved, closed, limitsFor(distance)) : inverted;
    if (typeof vanishing !== 'number' || vanishing < 0 || segments.length <= 3) continue;
    const rest = rejoin(segments.toSpliced(vanishing, 1), closed, Math.abs(distance));
    return rest && rest.segments.length < segments.length ? withoutVanishing(rest, distances) : contour;
  }
  return contour;
}

/** Every wall moved out of the material by `distance`, segment for segment, with mitred corners. Undefined if it folds. */
export function offsetProfile(profile: Profile, distance: number): Profile | undefined {
  if (distance === 0) return profile;
  const moved = profile.flatMap(({ segments, closed }) => {
    const apart = segments.map((segment) => offsetSegment(segment, distance));
    return rejoin(apart, closed, Math.abs(distance)) ?? [];
  });
  return moved.length === profile.length && !hasCrossing(moved) ? moved : undefined;
}
