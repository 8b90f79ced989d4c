import { principalAxes } from '../../geometry/principal-axes.ts';
import { median, quantile } from '../../geometry/statistics.ts';
import { dot, toRadians } from '../../geometry/vec3.ts';
import { closeUnderside } from '../features/close-contour.ts';
import type { Extrusion } from '../features/feature.ts';
import { featureModel } from '../features/feature-faces.ts';
import { type FloorLine, floorLevel, PARALLEL, planeIn, shifted, upright } from '../features/frames.ts';
import { type Pick, pickOf, pickSettings } from '../features/picks.ts';
import { circleAround, soundProfile } from '../features/sound-profile.ts';
import {
  columnOf,
  dropZ,
  facetCount,
  facetsIn,
  fewFacets,
  frameAlong,
  type Survey,
  surveyCloud,
  toLocal,
} from '../features/survey.ts';
import { counted, describeProfile, millimetres, misfitNotes, shareHeld } from '../features/verdict.ts';
import type { FitMethod } from '../method.ts';
import type { Profile } from '../slicing/contour.ts';
import { matchPoints } from '../slicing/matches.ts';
import { regionsOf, sizeOf } from '../slicing/outline.ts';
import { ProfileIndex } from '../slicing/profile-index.ts';
import { traceProfile } from '../slicing/trace.ts';
import { type Direction, findDirections, judgeDirection, polishDirection } from './find-direction.ts';
import { adjustPrism, extrusionOf, type Prism, type PrismOptions, refitPrism, straighten } from './prism.ts';
import { middleSlice, wallFacets, wallTraces } from './slice-walls.ts';

/** A box suits three directions: first the one that stands on the floor, or else the one with the largest ends. */
export function likelyDirections({ sample, floor }: Survey): Direction[] {
  const merit = ({ direction, share, planes }: Direction): number =>
    share + 0.05 * planes + (floor && Math.abs(dot(direction, floor.normal)) > PARALLEL ? 0.05 : 0);
  return findDirections(sample, merit, 3).filter(({ share }, _, [best]) => share >= 0.75 * best.share);
}

function pickedDirection(survey: Survey, { direction }: Pick, hold: boolean): Direction {
  const few = fewFacets(survey.sample, 4000);
  return judgeDirection(few, hold ? direction : polishDirection(few, direction, 0));
}

/** For an extrusion that lies on its side. */
function floorLineOf(frame: Prism['frame'], { floor }: Survey): FloorLine | undefined {
  const local = floor && planeIn(frame, floor);
  return local && Math.abs(local.normal[2]) < 0.1
    ? { up: [local.normal[0], local.normal[1]], level: local.distance }
    : undefined;
}

function traceWalls(flat: Float64Array, frame: Prism['frame'], survey: Survey): Profile {
  const widestGap = floorLineOf(frame, survey) ? 0.05 : 0.3;
  return soundProfile(traceProfile(flat, { toleranceMm: survey.toleranceMm, widestGap, persist: true }));
}

function firstPrism(survey: Survey, { direction, lean }: Direction, givenLean: number): Prism {
  const rough = frameAlong(upright(direction, survey.floor), principalAxes(survey.sample.positions).centroid);
  const wallHeights = columnOf(wallFacets(facetsIn(rough, survey.sample), lean).positions, 2);
  const frame = shifted(rough, [0, 0, median(wallHeights) || 0]);
  const local = facetsIn(frame, survey.sample);
  const walls = wallFacets(local, lean);
  const flat = facetCount(walls) < 30 ? dropZ(local.positions) : wallTraces(middleSlice(walls), lean > 0);
  const traced = traceWalls(flat, frame, survey);
  const profile = traced.length ? traced : circleAround(flat);
  const heights = columnOf(local.positions, 2);
  const [low, high] = [quantile(heights, 0.002), quantile(heights, 0.998)];
  const { sigma } = matchPoints(new ProfileIndex(profile), flat, survey.size);
  const ends: Prism['ends'] = [low, Math.max(high, low + 1e-3 * survey.size)];
  return {
    frame,
    profile,
    ends,
    capped: [false, false],
    lean: givenLean,
    growth: 0,
    sigma: Math.max(sigma, survey.noiseMm),
  };
}

/** With the lean known, the whole height can be traced, which finds holes whose walls were seen only near one end. */
function retraced(prism: Prism, survey: Survey, lean: number): Prism {
  const walls = wallFacets(facetsIn(prism.frame, survey.sample), lean);
  const flat = straighten(prism, new ProfileIndex(prism.profile), walls.positions);
  const profile = traceWalls(flat, prism.frame, survey);
  const held = (candidate: Profile): number =>
    matchPoints(new ProfileIndex(candidate), flat, 3 * prism.sigma).indices.length;
  const opens = profile.length === 0 || (prism.profile[0].closed && !profile[0].closed);
  return opens || held(profile) < held(prism.profile) ? prism : { ...prism, profile };
}

/** An end with no points on it lies on the floor, or else where the points stop. */
function withOpenEnds(prism: Prism, survey: Survey): Prism {
  const heights = columnOf(toLocal(prism.frame, survey.all), 2);
  const ends = prism.ends.map((level, end) => (prism.capped[end] ? level : quantile(heights, end ? 0.9998 : 0.0002)));
  const floor = floorLevel(prism.frame, survey.floor, 0.4 * sizeOf(prism.profile));
  if (floor !== undefined && (!prism.capped[0] || ends[0] < floor)) ends[0] = floor;
  return ends[1] - ends[0] > 1e-3 * survey.size ? { ...prism, ends: [ends[0], ends[1]] } : prism;
}

function prismAlong(survey: Survey, start: Direction, options: PrismOptions): Prism {
  let prism = firstPrism(survey, start, options.lean ?? 0);
  const slant = (start.lean + 0.03) * (prism.ends[1] - prism.ends[0]);
  prism = adjustPrism(prism, survey.sample.positions, survey, options, 4 * prism.sigma + slant);
  prism = adjustPrism(prism, survey.sample.positions, survey, options, 4 * prism.sigma);
  prism = adjustPrism(retraced(prism, survey, start.lean), survey.all, survey, options, 4 * prism.sigma);
  prism = refitPrism(prism, survey.all, survey);
  if (survey.floor && !prism.profile[0].closed) {
    const floor = floorLineOf(prism.frame, survey);
    const profile = soundProfile(prism.profile.map((contour) => closeUnderside(contour, floor)));
    prism = adjustPrism(
      { ...prism, profile },
      survey.all,
      survey,
      { holdDirection: true, lean: prism.lean },
      4 * prism.sigma,
    );
  }
  return withOpenEnds(prism, survey);
}

/** Along the first of the directions that holds nearly all the points, or else along the one that holds most. */
export function recoverPrism(survey: Survey, [first, ...others]: Direction[], options: PrismOptions): Prism {
  const prism = prismAlong(survey, first, options);
  if (others.length === 0) return prism;
  const share = shareHeld([extrusionOf(prism)], survey);
  const rival = share < 0.99 && recoverPrism(survey, others, options);
  return rival && shareHeld([extrusionOf(rival)], survey) > share + 0.002 ? rival : prism;
}

function notesOn(feature: Extrusion, { capped }: Prism, survey: Survey): string[] {
  const holes = feature.profile.length - regionsOf(feature.profile).length;
  const shape = [
    `An extrusion ${millimetres(feature.height)} high, of a profile of ${describeProfile(feature.profile)}`,
    holes ? `, with ${counted(holes, 'hole')}` : '',
    feature.draft ? `, and a draft of ${Math.abs(feature.draft).toFixed(2)}°` : '',
    feature.topScale === 1 ? '' : `, whose top is ${feature.topScale.toFixed(4)} times the size of its bottom`,
  ];
  const unseen = capped.filter((seen) => !seen).length;
  const ends = feature.profile[0].closed
    ? unseen
      ? [`No points lie on ${unseen === 2 ? 'either end, so both are' : 'one end, so it is'} inferred.`]
      : []
    : ['The profile does not close, so the model is a sheet and not a solid.'];
  return [`${shape.join('')}.`, ...ends, ...misfitNotes([feature], survey, 'an extrusion', 'Try features, or auto.')];
}

export const extrude: FitMethod = {
  id: 'extrude',
  title: 'Extrusion',
  summary: 'One profile, with its holes, drawn straight between two ends: gears, plates, brackets and rails.',
  settings: [
    ...pickSettings('the direction'),
    {
      key: 'draft',
      label: 'Draft',
      kind: 'number',
      min: -45,
      max: 45,
      unit: '°',
      help: 'How far the walls lean in along the direction. 0 keeps them straight.',
    },
  ],
  async fit(input, context) {
    const { settings } = input;
    const pick = pickOf(settings, input.cloud.positions);
    context.progress('Finding the direction', 0);
    const survey = surveyCloud(input);
    const holdDirection = pick !== undefined && settings.hold === true;
    const starts = pick ? [pickedDirection(survey, pick, holdDirection)] : likelyDirections(survey);
    context.progress('Fitting the profile', 0.3);
    const lean = settings.draft === undefined ? undefined : Math.tan(toRadians(settings.draft as number));
    const prism = recoverPrism(survey, starts, { holdDirection, lean });
    const feature = extrusionOf(prism);
    return { model: featureModel(feature), notes: notesOn(feature, prism, survey) };
  },
};
