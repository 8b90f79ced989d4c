import type { Contour, Line, Point2, Profile, Segment } from './contour.ts';
import { rejoin } from './offset.ts';
import { hasCrossing } from './outline.ts';
import { apart, between, inner, minus, rightOf, step, turn } from './point2.ts';

/** No line is turned by more than this many radians, however short it is. */
const MOST_TURN = 0.02;

/** Lines that are within `slack` of running along or across the unit `direction` are made to do so exactly. */
export function squareUp(contour: Contour, slack: number, direction: Point2 = [1, 0]): Contour {
  const segments = contour.segments.map((segment): Segment => {
    if (segment.kind !== 'line') return segment;
    const [run, middle] = [minus(segment.to, segment.from), between(segment.from, segment.to)];
    const [across, along] = [direction, rightOf(direction)].sort(
      (a, b) => Math.abs(inner(run, a)) - Math.abs(inner(run, b)),
    );
    if (Math.abs(inner(run, across)) > Math.min(slack, MOST_TURN * Math.abs(inner(run, along)))) return segment;
    return {
      ...segment,
      from: step(middle, along, -inner(run, along) / 2),
      to: step(middle, along, inner(run, along) / 2),
    };
  });
  return rejoin(segments, contour.closed, slack) ?? contour;
}

/** Makes lines exactly parallel or square to the longest one where the noise cannot tell them from that. */
export function squareUpProfile(profile: Profile, slack: number): Profile {
  const lines = profile
    .flatMap((contour) => contour.segments)
    .filter((segment): segment is Line => segment.kind === 'line' && !segment.inferred)
    .map(({ from, to }) => ({ angle: turn([1, 0], minus(to, from)), length: apart(from, to) }))
    .sort((a, b) => b.length - a.length);
  if (lines.length < 2) return profile;
  let [sum, weights] = [0, 0];
  for (const { angle, length } of lines) {
    const off = Math.atan(Math.tan(2 * (angle - lines[0].angle))) / 2;
    // A line's angle is known with a variance that falls as the cube of its length.
    if (Math.abs(off) * length < slack) [sum, weights] = [sum + off * length ** 3, weights + length ** 3];
  }
  const angle = lines[0].angle + sum / weights;
  const squared = profile.map((contour) => squareUp(contour, slack, [Math.cos(angle), Math.sin(angle)]));
  return hasCrossing(squared) ? profile : squared;
}
