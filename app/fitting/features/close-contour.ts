import type { Contour, Point2, Segment } from '../slicing/contour.ts';
import { withEnds } from '../slicing/join.ts';
import { hasCrossing, reverseContour, sizeOf } from '../slicing/outline.ts';
import { apart, inner, step } from '../slicing/point2.ts';
import { endOf, inferredLine, startOf, stationAt } from '../slicing/segment.ts';
import type { FloorLine } from './frames.ts';

export const lastOf = (contour: Contour): Segment => contour.segments[contour.segments.length - 1];

/** Applies a change of the last end to both ends. */
export const atBothEnds = (contour: Contour, change: (contour: Contour) => Contour): Contour =>
  reverseContour(change(reverseContour(change(contour))));

/** Goes on from the last end to `to` by a straight line. */
export function lineTo(contour: Contour, to: Point2): Contour {
  const from = endOf(lastOf(contour));
  return apart(from, to) < 1e-9 ? contour : { ...contour, segments: [...contour.segments, inferredLine(from, to)] };
}

/** Goes on to a point straight ahead. A line, or a curve that has not far to go, grows without a new face. */
export function continueTo(contour: Contour, to: Point2): Contour {
  const last = lastOf(contour);
  const isNear = apart(endOf(last), to) < 0.03 * sizeOf([{ segments: [last], closed: false }]);
  const grown = (last.kind === 'line' || isNear) && withEnds(last, startOf(last), to);
  return grown ? { ...contour, segments: [...contour.segments.slice(0, -1), grown] } : lineTo(contour, to);
}

export const heightAbove = ({ up, level }: FloorLine, point: Point2): number => inner(up, point) - level;

/** Carries the last end on to the floor, if that is within `reach` and the contour heads for it. */
export function dropToFloor(contour: Contour, floor: FloorLine, reach: number): Contour {
  const { point, tangent } = stationAt(lastOf(contour), 1);
  const height = heightAbove(floor, point);
  const descent = -inner(tangent, floor.up);
  return height < reach && descent > 0.3 ? continueTo(contour, step(point, tangent, height / descent)) : contour;
}

export function closeByChord(contour: Contour): Contour {
  return { ...lineTo(contour, startOf(contour.segments[0])), closed: true };
}

/** Closes a profile whose underside was not seen. It stays open if every way of closing it would cross it. */
export function closeUnderside(contour: Contour, floor: FloorLine | undefined): Contour {
  if (contour.closed) return contour;
  const [first] = contour.segments;
  if (contour.segments.length === 1 && first.kind === 'arc' && Math.abs(first.sweep) > 190) {
    const isAbove = !floor || heightAbove(floor, first.centre) > 0.98 * first.radius;
    if (isAbove) return { segments: [{ ...first, start: 0, sweep: 360 * Math.sign(first.sweep) }], closed: true };
  }
  if (contour.segments.length === 1 && first.kind === 'line') return contour;
  const seated = floor ? atBothEnds(contour, (open) => dropToFloor(open, floor, 0.3 * sizeOf([contour]))) : contour;
  return [seated, contour].map(closeByChord).find((closed) => !hasCrossing([closed])) ?? contour;
}
