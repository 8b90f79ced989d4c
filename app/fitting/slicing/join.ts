import { toDegrees, toRadians } from '../../geometry/vec3.ts';
import type { Arc, Contour, Point2, Segment } from './contour.ts';
import { apart, between, inner, minus, rightOf, step, turn, unit, wedge } from './point2.ts';
import { arcThrough, endOf, inferredLine, line, startOf, stationAt } from './segment.ts';

/** Below this angle two segments run into each other, and where they cross says little. */
const GRAZING = toRadians(5);
/** At a smooth joint the stiffer segment keeps its place. */
const STIFFNESS = { line: 1e6, arc: 1e3, spline: 1 };

/** The nearest place to `point` on what continues the segment past its start (0) or its end (1). */
function continued(segment: Segment, side: 0 | 1, point: Point2): { foot: Point2; tangent: Point2 } {
  if (segment.kind === 'arc') {
    const radial = unit(minus(point, segment.centre));
    const sense = Math.sign(segment.sweep);
    return { foot: step(segment.centre, radial, segment.radius), tangent: [-sense * radial[1], sense * radial[0]] };
  }
  const { point: end, tangent } = stationAt(segment, side);
  return { foot: step(end, tangent, inner(minus(point, end), tangent)), tangent };
}

/** The angle between the end of `a` and the start of `b`. */
export function cornerAngle(a: Segment, b: Segment): number {
  const middle = between(endOf(a), startOf(b));
  return Math.abs(turn(continued(a, 1, middle).tangent, continued(b, 0, middle).tangent));
}

/** Where the end of `a` and the start of `b` cross when continued, by Newton's method. */
export function crossingOf(a: Segment, b: Segment): Point2 | undefined {
  const least = a.kind === 'line' && b.kind === 'line' ? GRAZING / 10 : GRAZING;
  let point = between(endOf(a), startOf(b));
  for (let i = 0; i < 12; i++) {
    const [onA, onB] = [continued(a, 1, point), continued(b, 0, point)];
    const sine = wedge(onA.tangent, onB.tangent);
    if (Math.abs(sine) < least) return undefined;
    const next = step(onA.foot, onA.tangent, wedge(minus(onB.foot, onA.foot), onB.tangent) / sine);
    if (apart(next, point) < 1e-11) return next;
    point = next;
  }
  return undefined;
}

/** Where two segments that run into each other should meet, and how far apart they pass there. */
function smoothJoint(a: Segment, b: Segment): { point: Point2; miss: number } {
  const middle = between(endOf(a), startOf(b));
  const [onA, onB] = [continued(a, 1, middle).foot, continued(b, 0, middle).foot];
  const share = STIFFNESS[b.kind] / (STIFFNESS[a.kind] + STIFFNESS[b.kind]);
  const point = between(onA, onB, a.kind === b.kind ? 0.5 : Math.round(share));
  return { point, miss: apart(onA, onB) };
}

function arcWithEnds(arc: Arc, from: Point2, to: Point2): Segment | undefined {
  const slide = (old: Point2, next: Point2): number => toDegrees(turn(minus(old, arc.centre), minus(next, arc.centre)));
  const [atStart, atEnd] = [slide(startOf(arc), from), slide(endOf(arc), to)];
  const sweep = arc.sweep + atEnd - atStart;
  if (sweep * arc.sweep <= 0 || Math.abs(sweep) >= 360) return undefined;
  return arcThrough(from, stationAt({ ...arc, start: arc.start + atStart, sweep }, 0.5).point, to);
}

/** The same segment, trimmed or continued to nearby ends. Undefined when that would turn it round. */
export function withEnds(segment: Segment, from: Point2, to: Point2): Segment | undefined {
  if (segment.kind === 'arc') return arcWithEnds(segment, from, to);
  if (segment.kind === 'line') {
    return inner(minus(to, from), unit(minus(segment.to, segment.from))) > 1e-5 ? { ...segment, from, to } : undefined;
  }
  const points = segment.curve.points.slice();
  points.set(from);
  points.set(to, points.length - 2);
  const moved: Segment = { kind: 'spline', curve: { ...segment.curve, points } };
  const keepsHeading = (side: number): boolean =>
    inner(stationAt(segment, side).tangent, stationAt(moved, side).tangent) > 0;
  return keepsHeading(0) && keepsHeading(1) ? moved : undefined;
}

export interface JoinLimits {
  /** A corner may lie this much farther from the ends than the gap between them is wide. */
  reach: number;
  /** Segments that pass each other by more than this are joined by a line of their own. */
  miss: number;
}

/** The end of `a` and the start of `b`: one point, unless a line has to bridge them. */
function jointOf(a: Segment, b: Segment, limits: JoinLimits): [Point2, Point2] {
  const [end, start] = [endOf(a), startOf(b)];
  const crossing = crossingOf(a, b);
  const gap = apart(end, start);
  const overshoot = crossing
    ? Math.max(
        inner(minus(end, crossing), stationAt(a, 1).tangent),
        inner(minus(crossing, start), stationAt(b, 0).tangent),
      )
    : Infinity;
  if (crossing && overshoot <= limits.reach && apart(crossing, between(end, start)) <= 1.2 * gap + limits.reach) {
    return [crossing, crossing];
  }
  const { point, miss } = smoothJoint(a, b);
  const sideways = Math.abs(inner(minus(start, end), rightOf(stationAt(a, 1).tangent)));
  return miss <= limits.miss && sideways <= limits.miss + 0.2 * gap ? [point, point] : [end, start];
}

/**
 * Makes one chain of segments that nearly meet: sharp corners where they cross, and lines across gaps. Gives the
 * place of a segment instead, if its neighbours leave no room for it.
 */
export function joinSegments(segments: Segment[], closed: boolean, limits: JoinLimits): Contour | number {
  const count = segments.length;
  const joints = segments.map((segment, i): [Point2, Point2] =>
    closed || i + 1 < count
      ? jointOf(segment, segments[(i + 1) % count], limits)
      : [endOf(segment), startOf(segments[0])],
  );
  const joined: Segment[] = [];
  for (const [i, segment] of segments.entries()) {
    const [end, next] = joints[i];
    const trimmed = withEnds(segment, joints[(i + count - 1) % count][1], end);
    if (!trimmed) return i;
    joined.push(trimmed);
    if (end !== next && (closed || i + 1 < count))
      joined.push((apart(end, next) > limits.reach ? inferredLine : line)(end, next));
  }
  return { segments: joined, closed };
}
