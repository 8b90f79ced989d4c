import { principalAxes } from '../../geometry/principal-axes.ts';
import type { Rigid } from '../../geometry/rigid.ts';
import type { Vec3 } from '../../geometry/vec3.ts';
import { closeUnderside } from '../features/close-contour.ts';
import { isSolidFeature, type Sweep } from '../features/feature.ts';
import { featureModel } from '../features/feature-faces.ts';
import { floorLevel, upright } from '../features/frames.ts';
import { closesEnds, ENDS_SETTING, pickOf, pickSettings } from '../features/picks.ts';
import { soundProfile } from '../features/sound-profile.ts';
import { dropZ, facetsIn, frameAlong, type Survey, surveyCloud, toLocal } from '../features/survey.ts';
import { describeProfile, millimetres, misfitNotes } from '../features/verdict.ts';
import type { FitMethod } from '../method.ts';
import { samplePositions } from '../prepare/prepare-cloud.ts';
import type { Point2 } from '../slicing/contour.ts';
import { Moments } from '../slicing/moments.ts';
import { lengthOf, polylineLength, sizeOf } from '../slicing/outline.ts';
import { step } from '../slicing/point2.ts';
import { findTrack, type Track } from './march.ts';
import { lengthenPath, sweepsCleanly } from './path.ts';
import { endsOf, pathThrough, refinePath, refinePlane, refineSection, type Tube, traceTube } from './tube.ts';

interface Start {
  frame: Rigid;
  track: Track;
}

/** Seen square to its plane, a sweep is a band of even width, and longer than from any other side. */
export function findStart(
  survey: Survey,
  normals: Vec3[] = principalAxes(survey.sample.positions).axes.toReversed(),
): Start | undefined {
  const { centroid } = principalAxes(survey.sample.positions);
  let best: Start | undefined;
  for (const normal of normals) {
    const frame = frameAlong(upright(normal, survey.floor), centroid);
    const track = findTrack(facetsIn(frame, survey.sample), survey.spacing, survey.size);
    if (track && (!best || polylineLength(track.centres) > 1.2 * polylineLength(best.track.centres)))
      best = { frame, track };
    if (best && polylineLength(best.track.centres) > survey.size) break;
  }
  return best;
}

/** The last resort, so that a poor fit can still be measured: straight through the longest extent. */
function straightStart(survey: Survey, normal: Vec3 | undefined): Start {
  const { centroid, axes } = principalAxes(survey.sample.positions);
  const frame = frameAlong(upright(normal ?? axes[2], survey.floor), centroid);
  const flat = dropZ(toLocal(frame, survey.sample.positions));
  const moments = new Moments([0, 0]);
  for (let i = 0; i < flat.length; i += 2) moments.add(flat[i], flat[i + 1]);
  const { direction, along, across } = moments.line();
  const centres = [-2, -1, 0, 1, 2].map((place) => step(moments.centroid, direction, 0.8 * place * along));
  return { frame, track: { centres, closed: false, width: 3 * across } };
}

function tubeOn({ frame, track }: Start, survey: Survey): Tube {
  const deviation = survey.noiseMm + 0.01 * track.width;
  const samples = track.centres.map((point) => ({ point, weight: deviation ** -2 }));
  return traceTube({ frame, path: pathThrough(samples, track.closed) }, track.width, survey);
}

function withEnds(tube: Tube, positions: Float64Array): { tube: Tube; capped: boolean } {
  if (tube.path.closed) return { tube, capped: false };
  const [start, end] = endsOf(tube, positions);
  return {
    tube: { ...tube, path: lengthenPath(tube.path, start.beyond, end.beyond) },
    capped: start.capped || end.capped,
  };
}

/** Plane, path and profile in turn: first on a sample, where the profile is traced afresh, then on all points. */
function refineTube(rough: Tube, width: number, survey: Survey, holdPlane: boolean): Tube {
  const few = samplePositions(survey.sample.positions, 15_000);
  const improve = (tube: Tube, positions: Float64Array, doubt: number): Tube => {
    const ended = withEnds(holdPlane ? tube : refinePlane(tube, positions), positions).tube;
    return refinePath({ ...ended, sigma: tube.sigma + doubt }, positions, survey);
  };
  let tube = rough;
  for (let round = 0, before = Infinity; round < 2 || (round < 5 && tube.sigma < 0.85 * before); round++) {
    before = tube.sigma;
    // The ends of the path are guessed at first, and may be farther off than the points scatter.
    tube = traceTube(improve(tube, few, (0.03 * width) / 3 ** round), width, survey);
  }
  return refineSection(improve(tube, survey.all, 0), survey.all, survey);
}

function sweepOf(refined: Tube, survey: Survey, closes: boolean | undefined): Sweep {
  const { tube, capped } = withEnds(refined, survey.all);
  const level = floorLevel(tube.frame, survey.floor, 0.4 * sizeOf([tube.path]));
  const floor = level === undefined ? undefined : { up: [0, 1] as Point2, level };
  const profile = closes ? soundProfile(tube.profile.map((contour) => closeUnderside(contour, floor))) : tube.profile;
  const { frame, path } = tube;
  return { kind: 'sweep', id: 'sweep-1', operation: 'add', frame, path, profile, capped: closes ?? capped };
}

/** The best of these that does not fold: refined, as first found, or straight. `closes` is undefined to go by the points. */
export function recoverSweep(
  survey: Survey,
  normal: Vec3 | undefined,
  holdPlane: boolean,
  closes: boolean | undefined,
): Sweep {
  const start = findStart(survey, normal && [normal]);
  if (start) {
    const rough = tubeOn(start, survey);
    for (const tube of [refineTube(rough, start.track.width, survey, holdPlane), rough]) {
      const feature = sweepOf(tube, survey, closes);
      if (sweepsCleanly(feature.path, feature.profile)) return feature;
    }
  }
  return sweepOf(tubeOn(straightStart(survey, normal), survey), survey, closes);
}

function notesOn(feature: Sweep, survey: Survey): string[] {
  const path = `${feature.path.closed ? 'a closed' : 'a'} plane path ${millimetres(lengthOf(feature.path))} long`;
  return [
    `A sweep of a profile of ${describeProfile(feature.profile)} along ${path}.`,
    ...(isSolidFeature(feature)
      ? []
      : ['No points close it, so the model is a sheet. Set ends to closed for a solid.']),
    ...misfitNotes([feature], survey, 'a sweep along a plane path', 'Try sections, or auto.'),
  ];
}

export const sweep: FitMethod = {
  id: 'sweep',
  title: 'Sweep',
  summary: 'One profile carried along a curved path in a plane: hooks, handles, bent pipes and gaskets.',
  settings: [...pickSettings("square to the path's plane"), ENDS_SETTING],
  async fit(input, context) {
    const { settings } = input;
    const pick = pickOf(settings, input.cloud.positions);
    context.progress('Following the path', 0);
    const survey = surveyCloud(input, 30_000);
    const closes = settings.ends === undefined && !survey.floor ? undefined : closesEnds(settings, true);
    const feature = recoverSweep(survey, pick?.direction, pick !== undefined && settings.hold === true, closes);
    return { model: featureModel(feature), notes: notesOn(feature, survey) };
  },
};
