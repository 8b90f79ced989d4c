import { principalAxes } from '../../geometry/principal-axes.ts';
import type { Rigid } from '../../geometry/rigid.ts';
import { quantile } from '../../geometry/statistics.ts';
import { toDegrees } from '../../geometry/vec3.ts';
import { isSolidFeature, type Revolution } from '../features/feature.ts';
import { featureModel, liesOnAxis, segmentsOf } from '../features/feature-faces.ts';
import { floorLevel, turned, upright } from '../features/frames.ts';
import { closesEnds, ENDS_SETTING, type Pick, pickOf, pickSettings } from '../features/picks.ts';
import { soundProfile } from '../features/sound-profile.ts';
import { axisOf, columnOf, fewFacets, frameAlong, type Survey, surveyCloud, toLocal } from '../features/survey.ts';
import { describeProfile, millimetres, misfitNotes } from '../features/verdict.ts';
import type { FitMethod } from '../method.ts';
import { boundsOfProfile } from '../slicing/outline.ts';
import { squareUp } from '../slicing/square-up.ts';
import { closeMeridian, staysOffAxis } from './close-meridian.ts';
import { findAxis, placeAxis, polishAxis } from './find-axis.ts';
import { type AxisFreedom, type Meridian, refineMeridian, steadyAxis, unturn } from './meridian.ts';
import { findRounding } from './out-of-round.ts';
import { splitWall } from './thin-wall.ts';
import { cylinderAround, nearAxisOf, traceMeridian } from './trace-meridian.ts';
import { turnedFacets } from './turned-facets.ts';

/** Where the points start round the axis, and how far they reach, in radians. */
function coverOf(frame: Rigid, positions: Float64Array): { start: number; angle: number } {
  const local = toLocal(frame, positions);
  const radii = columnOf(local, 0).map((x, i) => Math.hypot(x, local[3 * i + 1]));
  const inner = 0.3 * quantile(radii, 0.9);
  const angles = radii
    .map((_, i) => Math.atan2(local[3 * i + 1], local[3 * i]))
    .filter((_, i) => radii[i] >= inner)
    .sort();
  const gaps = angles.map((angle, i) => angle - (i ? angles[i - 1] : angles[angles.length - 1] - 2 * Math.PI));
  const widest = gaps.reduce((best, gap, i) => (gap > gaps[best] ? i : best), 0);
  return gaps[widest] < 0.3
    ? { start: 0, angle: 2 * Math.PI }
    : { start: angles[widest], angle: 2 * Math.PI - gaps[widest] };
}

/** Traces again for as long as a better axis thins the band, as it does from the rough axis of a small piece. */
function recoverMeridian(survey: Survey, start: Rigid, freedom: AxisFreedom): Meridian {
  const { positions } = turnedFacets(survey.sample, start, survey);
  let few = positions.length > survey.sample.positions.length / 2 ? positions : survey.sample.positions;
  let { all } = survey;
  let meridian = traceMeridian(steadyAxis(steadyAxis(start, few, freedom), few, freedom), few, survey);
  for (let round = 0, before = Infinity; round < 5 && meridian.sigma < 0.8 * before; round++) {
    before = meridian.sigma;
    meridian = refineMeridian(meridian, few, survey, freedom);
    if (meridian.sigma < 0.8 * before)
      meridian = refineMeridian(traceMeridian(meridian.frame, few, survey), few, survey, 'none');
  }
  const rounding = coverOf(meridian.frame, few).angle > 6 && findRounding(meridian, few);
  if (rounding) {
    [few, all] = [rounding(few), rounding(all)];
    meridian = traceMeridian(meridian.frame, few, survey);
  }
  const split = splitWall(meridian, few, survey);
  // The two sides of such a wall were taken for noise, and the default tolerance with them.
  const finer = split
    ? { ...survey, noiseMm: split.sigma, toleranceMm: Math.min(survey.toleranceMm, 2 * split.sigma) }
    : survey;
  return refineMeridian(split ?? meridian, all, finer, rounding ? 'none' : freedom);
}

export function revolutionOf({ frame, profile, sigma }: Meridian, survey: Survey, closes: boolean): Revolution {
  const radius = boundsOfProfile(profile).max[0];
  const closing = {
    nearAxis: nearAxisOf(radius, survey),
    closesEnds: closes,
    floor: floorLevel(frame, survey.floor, radius),
  };
  // A short chain near the axis would close into a cavity that no scanner could have seen.
  const contours = profile
    .filter((contour, i) => i === 0 || contour.closed)
    .map((contour) => closeMeridian(squareUp(contour, 0.6 * sigma), closing))
    .filter(staysOffAxis);
  const sound = soundProfile(contours);
  const cover = coverOf(frame, survey.sample.positions);
  return {
    kind: 'revolve',
    id: 'revolution-1',
    operation: 'add',
    frame: turned(frame, [0, 0, cover.start]),
    profile: sound.length ? sound : cylinderAround(unturn(frame, survey.sample.positions)),
    angle: 360,
    measuredAngle: Math.min(360, toDegrees(cover.angle)),
  };
}

function startingAxis(survey: Survey, pick: Pick | undefined, hold: boolean): Rigid {
  if (!pick) return findAxis(survey.sample, survey.floor?.normal).frame;
  const few = fewFacets(survey.sample, 2000);
  const frame = frameAlong(pick.direction, pick.through ?? principalAxes(few.positions).centroid);
  const placed = pick.through ? frame : placeAxis(few, frame);
  return hold ? placed : polishAxis(few, placed);
}

function notesOn(feature: Revolution, survey: Survey): string[] {
  const { min, max } = boundsOfProfile(feature.profile);
  const notes = [
    `A revolution ${millimetres(2 * max[0])} across and ${millimetres(max[1] - min[1])} along its axis, of a profile of ${describeProfile(feature.profile)}.`,
  ];
  const angle = Math.round(feature.measuredAngle);
  if (angle < feature.angle)
    notes.push(`The points cover ${angle}° of the turn; the other ${Math.round(feature.angle) - angle}° are inferred.`);
  if (
    segmentsOf(feature.profile).some((segment) => segment.kind === 'line' && segment.inferred && !liesOnAxis(segment))
  ) {
    notes.push('Where the profile has no points, it is inferred as straight lines.');
  }
  if (!isSolidFeature(feature))
    notes.push('The profile does not close, so the model is a sheet. Set ends to closed for a solid.');
  return [
    ...notes,
    ...misfitNotes([feature], survey, 'a revolution', 'If that is too much, try cylindrical, or auto.'),
  ];
}

export const revolve: FitMethod = {
  id: 'revolve',
  title: 'Revolution',
  summary: 'One profile turned about an axis: vases, bowls, shafts and pulleys, and the whole from a broken piece.',
  settings: [
    ...pickSettings('along the axis'),
    ENDS_SETTING,
    {
      key: 'partial',
      label: 'Only the piece',
      kind: 'flag',
      help: 'Turn the profile only as far as the points reach.',
    },
  ],
  async fit(input, context) {
    const { settings } = input;
    const pick = pickOf(settings, input.cloud.positions);
    context.progress('Finding the axis', 0);
    const survey = surveyCloud(input, 20_000);
    const hold = pick !== undefined && settings.hold === true;
    const found = startingAxis(survey, pick, hold);
    context.progress('Fitting the profile', 0.3);
    const start = frameAlong(upright(axisOf(found), survey.floor), found.translation);
    const meridian = recoverMeridian(survey, start, hold ? (pick.through ? 'none' : 'place') : 'all');
    const whole = revolutionOf(meridian, survey, closesEnds(settings, survey.floor !== undefined));
    const feature = settings.partial ? { ...whole, angle: whole.measuredAngle } : whole;
    return { model: featureModel(feature), notes: notesOn(feature, survey) };
  },
};
