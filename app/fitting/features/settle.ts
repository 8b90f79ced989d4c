import { addScaled, dot } from '../../geometry/vec3.ts';
import type { Candidate, End } from './candidate.ts';
import { areParallel, type Datums } from './datums.ts';
import type { Feature } from './feature.ts';
import type { Field } from './feature-field.ts';
import { PARALLEL } from './frames.ts';
import { bandOf, type Survey } from './survey.ts';

/** What a feature is set against. */
export interface Surroundings {
  /** Of the other features. */
  field: Field;
  datums: Datums;
}

/** Whether all the rim, this far on, is out of the material for a cut, or in it for an addition. */
const isClearAt = (distance: number, { rim, heading }: End, operation: Feature['operation'], field: Field): boolean =>
  rim.every((point) => field(...addScaled(point, heading, distance)) > 0 === (operation === 'cut'));

/** How far the end must go to be clear. */
function clearance(
  end: End,
  operation: Feature['operation'],
  { field }: Surroundings,
  survey: Survey,
): number | undefined {
  const stride = Math.max(survey.spacing / 2, bandOf(survey));
  const farthest = operation === 'cut' ? survey.size : 0.08 * survey.size + 3 * survey.spacing;
  for (let distance = 0; distance < farthest; distance += stride) {
    if (isClearAt(distance + stride, end, operation, field)) return distance;
  }
  return undefined;
}

function toFloor({ heading, rim }: End, { floor, size }: Survey): number | undefined {
  if (!floor || dot(floor.normal, heading) > -PARALLEL) return undefined;
  const lowest = Math.min(...rim.map((point) => dot(floor.normal, point) - floor.distance));
  return lowest < 0.25 * size ? lowest : undefined;
}

function extensionOf(end: End, operation: Feature['operation'], around: Surroundings, survey: Survey): number {
  const datumNear = (distance: number, slack: number): number | undefined =>
    around.datums.planes
      .filter(({ normal }) => areParallel(normal, end.heading))
      .map((plane) => plane.distance * Math.sign(dot(plane.normal, end.heading)) - end.level)
      .filter((level) => Math.abs(level - distance) < slack)
      .sort((a, b) => Math.abs(a - distance) - Math.abs(b - distance))[0];
  if (end.capped) return datumNear(0, survey.toleranceMm) ?? 0;
  const slack = 2 * Math.max(survey.spacing, bandOf(survey));
  const clear = clearance(end, operation, around, survey);
  if (clear !== undefined) {
    const flush = datumNear(clear, slack);
    return flush !== undefined && isClearAt(flush + bandOf(survey), end, operation, around.field)
      ? flush
      : clear + slack;
  }
  const floor = toFloor(end, survey);
  return floor === undefined ? (datumNear(0, slack) ?? 0) : (datumNear(floor, survey.toleranceMm) ?? floor);
}

/** The candidate as a feature among others: a hole goes through, a boss reaches its host, and flush ends are exactly so. */
export function settle(
  candidate: Candidate,
  operation: Feature['operation'],
  around: Surroundings,
  survey: Survey,
): Feature {
  return { ...candidate.build(candidate.ends.map((end) => extensionOf(end, operation, around, survey))), operation };
}
