import { atBothEnds, closeByChord, continueTo, dropToFloor, lastOf, lineTo } from '../features/close-contour.ts';
import type { Contour, Point2 } from '../slicing/contour.ts';
import { withEnds } from '../slicing/join.ts';
import { areaOf, boundsOfProfile, hasCrossing, reverseContour, sizeOf } from '../slicing/outline.ts';
import { step } from '../slicing/point2.ts';
import { endOf, line, startOf, stationAt } from '../slicing/segment.ts';

const lastPoint = (contour: Contour): Point2 => endOf(lastOf(contour));
const isOnAxis = (point: Point2): boolean => Math.abs(point[0]) < 1e-9;

/** Carries the last end on to the axis, as it was heading if that is towards it. */
function reachAxis(contour: Contour): Contour {
  const last = lastOf(contour);
  const { point, tangent } = stationAt(last, 1);
  if (last.kind === 'arc' && tangent[0] < 0 && last.radius > Math.abs(last.centre[0])) {
    const rise = Math.sqrt(last.radius ** 2 - last.centre[0] ** 2) * Math.sign(point[1] - last.centre[1]);
    const grown = withEnds(last, startOf(last), [0, last.centre[1] + rise]);
    if (grown) return { ...contour, segments: [...contour.segments.slice(0, -1), grown] };
  }
  if (tangent[0] > -0.3) return lineTo(contour, [0, point[1]]);
  return continueTo(contour, [0, step(point, tangent, -point[0] / tangent[0])[1]]);
}

export const capFlat = (contour: Contour): Contour => lineTo(contour, [0, lastPoint(contour)[1]]);

export function closeAlongAxis(contour: Contour): Contour {
  return { segments: [...contour.segments, line(lastPoint(contour), startOf(contour.segments[0]))], closed: true };
}

export interface Closing {
  /** An end this near the axis was on it. */
  nearAxis: number;
  /** Whether to close ends that no points close. */
  closesEnds: boolean;
  /** The z of the floor, when the axis stands on it. */
  floor?: number;
}

/** Ways to close the ends that are still open, the likeliest first. */
function closings(contour: Contour, { floor, nearAxis }: Closing): Contour[] {
  const plain = [closeAlongAxis(atBothEnds(contour, capFlat)), closeByChord(contour)];
  if (floor === undefined) return plain;
  const first = startOf(contour.segments[0]);
  const lastIsLower = isOnAxis(first) || (!isOnAxis(lastPoint(contour)) && lastPoint(contour)[1] < first[1]);
  const { min, max } = boundsOfProfile([contour]);
  const seat = (open: Contour, reach: number): Contour => dropToFloor(open, { up: [0, 1], level: floor }, reach);
  const seated = seat(lastIsLower ? contour : reverseContour(contour), 0.5 * (max[1] - min[1]));
  const other = startOf(seated.segments[0]);
  const ring =
    !isOnAxis(other) && other[1] - floor < nearAxis ? [closeByChord(seat(reverseContour(seated), nearAxis))] : [];
  return [...ring, closeAlongAxis(atBothEnds(seated, capFlat)), ...plain];
}

export const staysOffAxis = (contour: Contour): boolean => boundsOfProfile([contour]).min[0] > -1e-9;

/** Closes a contour in (radius, z) where the points or the options allow it, and never so that it crosses itself. */
export function closeMeridian(contour: Contour, closing: Closing): Contour {
  if (contour.closed) return contour;
  const isSound = (candidate: Contour): boolean => staysOffAxis(candidate) && !hasCrossing([candidate]);
  const reached = atBothEnds(contour, (open) => {
    const { point, tangent } = stationAt(lastOf(open), 1);
    const meetsAxis = point[0] < closing.nearAxis && (tangent[0] < -0.3 || closing.closesEnds);
    return (meetsAxis && [reachAxis(open), capFlat(open)].find(isSound)) || open;
  });
  const isWhole = isOnAxis(startOf(reached.segments[0])) && isOnAxis(lastPoint(reached));
  const candidates = isWhole ? [closeAlongAxis(reached)] : closing.closesEnds ? closings(reached, closing) : [];
  return (
    candidates.find((candidate) => isSound(candidate) && Math.abs(areaOf(candidate)) > 1e-6 * sizeOf([contour]) ** 2) ??
    reached
  );
}
