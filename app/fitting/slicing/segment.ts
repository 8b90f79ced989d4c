import { toDegrees, toRadians } from '../../geometry/vec3.ts';
import { clampCurve, reverseCurve } from '../../nurbs/edit-curve.ts';
import { CurveEvaluator } from '../../nurbs/evaluate-curve.ts';
import { breaksOf, evenBreaks } from '../../nurbs/knots.ts';
import { arcCurve, lineCurve } from '../../nurbs/primitives.ts';
import { mapCurve } from '../../nurbs/transform.ts';
import type { NurbsCurve } from '../../nurbs/types.ts';
import type { Arc, Line, Point2, Segment } from './contour.ts';
import { apart, between, inner, minus, point2At, rightOf, step, turn, unit, wedge } from './point2.ts';

export interface Station {
  point: Point2;
  /** Unit. */
  tangent: Point2;
}

export const line = (from: Point2, to: Point2): Line => ({ kind: 'line', from, to });
export const inferredLine = (from: Point2, to: Point2): Line => ({ ...line(from, to), inferred: true });
export const isCircle = (segment: Segment): segment is Arc & { sweep: 360 | -360 } =>
  segment.kind === 'arc' && Math.abs(segment.sweep) === 360;

/** At `share` of the way along the segment's parameter. */
export function stationAt(segment: Segment, share: number): Station {
  if (segment.kind === 'line') {
    return { point: between(segment.from, segment.to, share), tangent: unit(minus(segment.to, segment.from)) };
  }
  if (segment.kind === 'arc') {
    const angle = toRadians(segment.start + share * segment.sweep);
    const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
    const sense = Math.sign(segment.sweep);
    return { point: step(segment.centre, [cos, sin], segment.radius), tangent: [-sense * sin, sense * cos] };
  }
  const evaluator = new CurveEvaluator(segment.curve);
  const [first, last] = evaluator.domain;
  const values = evaluator.evaluate(first + share * (last - first));
  return { point: point2At(values, 0), tangent: unit(point2At(values, 1)) };
}

export const startOf = (segment: Segment): Point2 => stationAt(segment, 0).point;
export const endOf = (segment: Segment): Point2 => stationAt(segment, 1).point;

/** Exact and clamped, of dimension 2. */
export function curveOf(segment: Segment): NurbsCurve {
  if (segment.kind === 'line') return lineCurve(segment.from, segment.to);
  if (segment.kind === 'spline') return clampCurve(segment.curve);
  return arcCurve(segment.centre, segment.radius, toRadians(segment.start), toRadians(segment.sweep));
}

export function reverseSegment(segment: Segment): Segment {
  if (segment.kind === 'line') return { ...segment, from: segment.to, to: segment.from };
  if (segment.kind === 'spline') return { ...segment, curve: reverseCurve(segment.curve) };
  return { ...segment, start: segment.start + segment.sweep, sweep: -segment.sweep };
}

/** p ↦ factor · p + offset, for a positive factor. */
export function scaleSegment(segment: Segment, factor: number, offset: Point2): Segment {
  const move = (point: number[]): Point2 => step(offset, [point[0], point[1]], factor);
  if (segment.kind === 'line') return { ...segment, from: move(segment.from), to: move(segment.to) };
  if (segment.kind === 'spline') return { ...segment, curve: mapCurve(segment.curve, move) };
  return { ...segment, centre: move(segment.centre), radius: factor * segment.radius };
}

/** A line where the three points are in one. */
export function arcThrough(from: Point2, via: Point2, to: Point2): Arc | Line {
  const [a, b] = [minus(via, from), minus(to, from)];
  const doubleArea = wedge(a, b);
  if (Math.abs(doubleArea) <= 1e-9 * inner(a, a)) return line(from, to);
  const toCentre = rightOf(step([inner(a, a) * b[0], inner(a, a) * b[1]], a, -inner(b, b)));
  const centre = step(from, toCentre, 0.5 / doubleArea);
  const radial = minus(from, centre);
  return {
    kind: 'arc',
    centre,
    radius: apart(from, centre),
    start: toDegrees(Math.atan2(radial[1], radial[0])),
    sweep: toDegrees(2 * turn(a, minus(to, via))),
  };
}

/** Points from the start to the end, both included, whose chords stay within `chordMm` of the segment. */
export function flattenSegment(segment: Segment, chordMm: number): Point2[] {
  if (segment.kind === 'line') return [segment.from, segment.to];
  if (segment.kind === 'arc') {
    const widest = Math.min(0.4, Math.sqrt((8 * chordMm) / segment.radius));
    return evenBreaks(Math.ceil(Math.abs(toRadians(segment.sweep)) / widest) || 1).map(
      (share) => stationAt(segment, share).point,
    );
  }
  const evaluator = new CurveEvaluator(segment.curve);
  const breaks = breaksOf(segment.curve.knots, segment.curve.degree);
  const bendAt = (t: number): number => Math.hypot(...point2At(evaluator.evaluate(t), 2));
  const parameters = breaks.slice(1).flatMap((end, span) => {
    const start = breaks[span];
    const pieces = (end - start) * Math.sqrt(Math.max(bendAt(start), bendAt(end)) / (8 * chordMm));
    return evenBreaks(Math.min(200, Math.max(2, Math.ceil(pieces))), start, end).slice(1);
  });
  return [breaks[0], ...parameters].map((t) => point2At(evaluator.evaluate(t), 0));
}
