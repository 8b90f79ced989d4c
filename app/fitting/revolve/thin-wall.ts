import { gather } from '../../geometry/cloud.ts';
import { clamp, mean, rms } from '../../geometry/statistics.ts';
import type { Survey } from '../features/survey.ts';
import type { Profile } from '../slicing/contour.ts';
import { type Matches, matchPoints } from '../slicing/matches.ts';
import { ProfileIndex } from '../slicing/profile-index.ts';
import { refitProfile, traceGuides } from '../slicing/trace.ts';
import { type Meridian, matchMeridian, unturn } from './meridian.ts';
import { meridianTracing } from './trace-meridian.ts';

/** The robust deviation over the plain one: 1 for noise round one surface, and 1.48 midway between two. */
const TWO_SIDED = 1.12;
/** Splitting mere noise in two leaves about 0.6 of its deviation. */
const WORTH_SPLITTING = 0.48;

/** Where to part the values into two groups, and whether they are clearly two. */
function partingOf(values: number[]): { at: number; isClear: boolean } {
  let at = mean(values) || 0;
  let [low, high] = [at, at];
  for (let round = 0; round < 6; round++) {
    [low, high] = [mean(values.filter((value) => value < at)), mean(values.filter((value) => value >= at))];
    if (high > low) at = (low + high) / 2;
  }
  return { at, isClear: rms(values.map((value) => value - (value < at ? low : high))) < 0.22 * (high - low) };
}

/**
 * The points, with those matched to a middle line pushed out to their own sides. The push fades out `overrun` stretches
 * past the last one that clearly has two sides, so that a solid rim stays whole.
 */
function pushedApart(
  { index, indices, along, distances, normals }: Matches,
  points: Float64Array,
  push: number,
  overrun: number,
): Float64Array {
  const count = Math.ceil(Math.min(index.lengths[0] / (3 * push), along.length / 20));
  const places = along.map((place) => clamp((count * place) / index.lengths[0], 0, count - 0.5));
  const stretches = Array.from({ length: count }, (): number[] => []);
  for (const [k, place] of places.entries()) stretches[Math.floor(place)].push(distances[k]);
  const partings = stretches.map(partingOf);
  const [first, last] = [partings.findIndex((one) => one.isClear), partings.findLastIndex((one) => one.isClear)];
  const pushed = points.slice();
  for (const [k, place] of places.entries()) {
    const share = clamp(overrun + Math.min(place - first + 1, last + 2 - place), 0, 1);
    const side = Math.sign(distances[k] - partings[Math.floor(place)].at);
    for (const axis of [0, 1]) pushed[2 * indices[k] + axis] += push * share * side * normals[2 * k + axis];
  }
  return pushed;
}

/** Takes the order of the points from where they were pushed to, and fits them where they are. */
function sidesOf(flat: Float64Array, pushed: Float64Array, contours: number, survey: Survey): Profile {
  const { widestGap, amend } = meridianTracing(pushed, survey);
  const { guides, reach } = traceGuides(pushed, widestGap);
  if (guides.length === 0) return [];
  const matches = matchPoints(new ProfileIndex(amend(guides).slice(0, contours)), pushed, 1.5 * reach);
  return refitProfile(matches, gather(flat, 2, matches.indices), matches.sigma, 0);
}

/**
 * A wall that is thinner than its points are far apart is traced as one line down its middle. This finds its two
 * sides; undefined if the points have only one.
 */
export function splitWall(meridian: Meridian, positions: Float64Array, survey: Survey): Meridian | undefined {
  const { distances, sigma } = matchMeridian(meridian, positions);
  if (!(sigma > TWO_SIDED * rms(distances))) return undefined;
  const flat = unturn(meridian.frame, positions);
  const [middle] = traceGuides(flat, 0.12).guides;
  if (!middle) return undefined;
  const beside = matchPoints(new ProfileIndex([middle]), flat, 4 * sigma);
  const [best] = [0, 1, 2, 3]
    .map((overrun) => sidesOf(flat, pushedApart(beside, flat, 1.2 * sigma, overrun), middle.closed ? 2 : 1, survey))
    .filter((profile) => profile.length > 0)
    .map((profile) => matchPoints(new ProfileIndex(profile), flat, sigma))
    .sort((a, b) => b.indices.length - a.indices.length);
  const holds = best && best.sigma < WORTH_SPLITTING * sigma && best.indices.length > 0.9 * distances.length;
  return holds ? { ...meridian, profile: best.index.profile, sigma: best.sigma } : undefined;
}
