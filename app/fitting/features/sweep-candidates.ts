import { compose } from '../../geometry/rigid.ts';
import { diagonalOf } from '../prepare/prepare-cloud.ts';
import { lengthenPath } from '../sweep/path.ts';
import { recoverSweep } from '../sweep/sweep.ts';
import { type Candidate, endOn } from './candidate.ts';
import { isSolidFeature } from './feature.ts';
import { profileFrameOf } from './feature-faces.ts';
import { featureField, fieldAt } from './feature-field.ts';
import { bandOf, type Facets, facetCount, type Survey } from './survey.ts';

/** A handle or a bent pipe that `part` is on its own. */
export function sweepCandidates(part: Facets, survey: Survey): Candidate[] {
  if (facetCount(part) < 300) return [];
  const { positions } = part;
  const feature = recoverSweep(
    { ...survey, sample: part, all: positions, size: diagonalOf(positions) },
    undefined,
    false,
    true,
  );
  if (!isSolidFeature(feature)) return [];
  const distances = fieldAt(featureField(feature, bandOf(survey)), positions);
  if (distances.filter((distance) => Math.abs(distance) < bandOf(survey)).length < 0.6 * distances.length) return [];
  const candidate: Candidate = {
    ends: feature.path.closed
      ? []
      : ([0, 1] as const).map((end) =>
          endOn(
            compose(feature.frame, profileFrameOf(feature, end)),
            end ? -1 : 1,
            feature.profile,
            bandOf(survey),
            false,
          ),
        ),
    plainness: 0.9,
    build: ([before, after]) =>
      feature.path.closed ? feature : { ...feature, path: lengthenPath(feature.path, before, after) },
    refine: () => candidate,
  };
  return [candidate];
}
