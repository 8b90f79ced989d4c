import { rms } from '../../geometry/statistics.ts';
import { samplePositions } from '../prepare/prepare-cloud.ts';
import type { Profile } from '../slicing/contour.ts';
import { isCircle } from '../slicing/segment.ts';
import type { Feature } from './feature.ts';
import { liesOnAxis, segmentsOf } from './feature-faces.ts';
import { fieldAt, treeField } from './feature-field.ts';
import { bandOf, type Survey } from './survey.ts';

export const millimetres = (length: number): string => `${length.toFixed(Math.abs(length) < 1 ? 3 : 2)} mm`;

export const counted = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? '' : 's'}`;

/** Such as "4 lines, 4 arcs and 1 circle". */
export function describeProfile(profile: Profile): string {
  const kinds = segmentsOf(profile)
    .filter((segment) => !liesOnAxis(segment))
    .map((segment): string => (isCircle(segment) ? 'circle' : segment.kind));
  const parts = ['line', 'arc', 'circle', 'spline']
    .filter((kind) => kinds.includes(kind))
    .map((kind) => counted(kinds.filter((other) => other === kind).length, kind));
  return new Intl.ListFormat('en-GB').format(parts);
}

const distancesFrom = (features: Feature[], survey: Survey): Float64Array =>
  fieldAt(treeField(features, survey.size / 20), samplePositions(survey.sample.positions, 4000));

const shareWithin = (distances: Float64Array, band: number): number =>
  distances.filter((distance) => Math.abs(distance) <= band).length / distances.length;

/** The share of the points that lie on the features. */
export const shareHeld = (features: Feature[], survey: Survey): number =>
  shareWithin(distancesFrom(features, survey), bandOf(survey));

/** A sentence if the features do not hold the cloud, and nothing if they do. `shape` is such as "an extrusion". */
export function misfitNotes(features: Feature[], survey: Survey, shape: string, advice: string): string[] {
  const [distances, band] = [distancesFrom(features, survey), bandOf(survey)];
  const share = shareWithin(distances, band);
  if (share > 0.95) return [];
  return [
    `The cloud is not truly ${shape}: ${Math.round(100 * (1 - share))} % of its points lie more than ${millimetres(band)} ` +
      `from this one, and the deviation is about ${millimetres(rms(distances))} RMS. ${advice}`,
  ];
}
