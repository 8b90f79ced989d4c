import { likelyDirections } from '../extrude/extrude.ts';
import { findDirections } from '../extrude/find-direction.ts';
import type { FitInput } from '../method.ts';
import { findAxis } from '../revolve/find-axis.ts';
import { polylineLength } from '../slicing/outline.ts';
import { findStart } from '../sweep/sweep.ts';
import { surveyCloud } from './survey.ts';

export type PartMethod = 'extrude' | 'revolve' | 'sweep' | 'features';

/** The methods that the cloud's normals make worth trying, the simplest first. It fits nothing, so it is quick. */
export function suitablePartMethods(input: FitInput): PartMethod[] {
  const survey = surveyCloud(input, 20_000);
  const directions = findDirections(survey.sample, ({ planes }) => planes, 3);
  const track = findStart(survey)?.track;
  const flat = directions.reduce((sum, { planes }) => sum + planes, 0);
  const axis = findAxis(survey.sample).share;
  const suits: Record<PartMethod, boolean> = {
    revolve: axis > 0.75,
    extrude: likelyDirections(survey)[0].share > 0.7,
    sweep: track !== undefined && polylineLength(track.centres) > Math.max(3 * track.width, 0.7 * survey.size),
    features: flat > 0.25 || directions.some(({ walls, planes, lean }) => lean === 0 && walls + planes > 0.6),
  };
  return (['revolve', 'extrude', 'sweep', 'features'] as const).filter((method) => suits[method]);
}
