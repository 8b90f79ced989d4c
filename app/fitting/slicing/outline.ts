import type { Contour, Point2, Profile } from './contour.ts';
import { apart, diagonalOf, minus, type Rectangle, rectangleOf, wedge } from './point2.ts';
import { flattenSegment, line, reverseSegment, scaleSegment, stationAt } from './segment.ts';

/** Good enough to choose a chord error by. */
function roughSize({ segments }: Contour): number {
  const points = segments.flatMap((segment) => [0, 0.3, 0.6, 1].flatMap((share) => stationAt(segment, share).point));
  return diagonalOf(rectangleOf(points));
}

export const sizeOf = (profile: Profile): number => Math.max(...profile.map(roughSize));

/** The contour as a polyline; a closed one ends with its first point. */
export function flattenContour(contour: Contour, chordMm: number = 2e-5 * roughSize(contour)): Point2[] {
  return contour.segments.flatMap((segment, i) => flattenSegment(segment, chordMm).slice(i === 0 ? 0 : 1));
}

export function polygonContour(points: Point2[], closed: boolean): Contour {
  const ends = closed ? [...points.slice(1), points[0]] : points.slice(1);
  return { segments: ends.map((end, i) => line(points[i], end)), closed };
}

export const boundsOfProfile = (profile: Profile): Rectangle =>
  rectangleOf(profile.flatMap((contour) => flattenContour(contour).flat()));

export const polylineLength = (points: Point2[]): number =>
  points.reduce((sum, point, i) => sum + apart(point, points[Math.max(0, i - 1)]), 0);

export const lengthOf = (contour: Contour): number => polylineLength(flattenContour(contour));

/** Positive when anticlockwise. An open contour is closed by its chord. */
export function areaOf(contour: Contour): number {
  const points = flattenContour(contour);
  return points.reduce((sum, point, i) => sum + wedge(point, points[(i + 1) % points.length]), 0) / 2;
}

export function reverseContour({ segments, closed }: Contour): Contour {
  return { segments: segments.map(reverseSegment).reverse(), closed };
}

export const anticlockwise = (contour: Contour): Contour => (areaOf(contour) < 0 ? reverseContour(contour) : contour);

/** p ↦ factor · p + offset, for a positive factor. */
export function scaleProfile(profile: Profile, factor: number, offset: Point2 = [0, 0]): Profile {
  return profile.map(({ segments, closed }) => ({
    segments: segments.map((segment) => scaleSegment(segment, factor, offset)),
    closed,
  }));
}

function encloses(polygon: Point2[], [x, y]: Point2): boolean {
  let inside = false;
  for (let i = 1; i < polygon.length; i++) {
    const [a, b] = [polygon[i - 1], polygon[i]];
    if (a[1] > y !== b[1] > y && x < a[0] + ((y - a[1]) * (b[0] - a[0])) / (b[1] - a[1])) inside = !inside;
  }
  return inside;
}

/** Each outline, anticlockwise and largest first, followed by its holes, clockwise. An island in a hole is an outline. */
export function regionsOf(profile: Profile): Profile[] {
  const loops = profile
    .map((contour) => ({ contour: anticlockwise(contour), area: Math.abs(areaOf(contour)) }))
    .sort((a, b) => b.area - a.area)
    .map(({ contour }) => ({ contour, polygon: flattenContour(contour) }));
  const regions = new Map<Contour, Profile>();
  for (const [i, { contour, polygon }] of loops.entries()) {
    const around = loops.slice(0, i).findLast((other) => other.contour.closed && encloses(other.polygon, polygon[0]));
    const host = around && regions.get(around.contour);
    if (host) host.push(reverseContour(contour));
    else regions.set(contour, [contour]);
  }
  return [...regions.values()];
}

/** Whether any contour crosses itself or another. */
export function hasCrossing(profile: Profile): boolean {
  const edges = profile.flatMap((contour) => {
    const points = flattenContour(contour);
    return points.slice(1).map((to, i) => {
      const from = points[i];
      return { from, to, left: Math.min(from[0], to[0]), right: Math.max(from[0], to[0]) };
    });
  });
  edges.sort((a, b) => a.left - b.left);
  type Edge = (typeof edges)[number];
  const straddles = (a: Edge, b: Edge): boolean => {
    const along = minus(a.to, a.from);
    const [first, second] = [wedge(along, minus(b.from, a.from)), wedge(along, minus(b.to, a.from))];
    return first * second < 0 && Math.min(Math.abs(first), Math.abs(second)) > 1e-9 * apart(a.from, a.to);
  };
  return edges.some((edge, i) => {
    for (let k = i + 1; k < edges.length && edges[k].left <= edge.right; k++) {
      if (straddles(edge, edges[k]) && straddles(edges[k], edge)) return true;
    }
    return false;
  });
}

/** Leaves out each contour that crosses itself or an earlier one. */
export function withoutCrossings(profile: Profile): Profile {
  if (!hasCrossing(profile)) return profile;
  const kept: Profile = [];
  for (const contour of profile) if (!hasCrossing([...kept, contour])) kept.push(contour);
  return kept;
}
