import { quantile } from '../../geometry/statistics.ts';
import type { Point2, Profile } from '../slicing/contour.ts';
import { anticlockwise, lengthOf, regionsOf, withoutCrossings } from '../slicing/outline.ts';
import { apart, between, point2At, rectangleOf } from '../slicing/point2.ts';

/** Closed contours, nested and none crossing another; or, where an open contour is most of the profile, that alone. */
export function soundProfile(profile: Profile): Profile {
  const longestFirst = profile
    .map((contour) => ({ contour, length: lengthOf(contour) }))
    .sort((a, b) => b.length - a.length)
    .map(({ contour }) => contour);
  if (longestFirst.length > 0 && !longestFirst[0].closed) return [anticlockwise(longestFirst[0])];
  return regionsOf(withoutCrossings(longestFirst.filter((contour) => contour.closed))).flat();
}

export const circleProfile = (centre: Point2, radius: number): Profile => [
  { segments: [{ kind: 'arc', centre, radius, start: 0, sweep: 360 }], closed: true },
];

/** The last resort for flat xy points that follow no curve, so that a poor fit can still be measured. */
export function circleAround(points: Float64Array): Profile {
  const { min, max } = rectangleOf(points);
  const centre = between(min, max);
  const radii = Array.from({ length: points.length / 2 }, (_, i) => apart(point2At(points, i), centre));
  return circleProfile(centre, quantile(radii, 0.7));
}
