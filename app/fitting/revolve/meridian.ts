import { gather } from '../../geometry/cloud.ts';
import { minimise } from '../../geometry/least-squares.ts';
import { invert, type Rigid } from '../../geometry/rigid.ts';
import { robustSigma } from '../../geometry/statistics.ts';
import type { Survey } from '../features/survey.ts';
import type { Profile } from '../slicing/contour.ts';
import { filterMatches, type Matches, matchPoints, offsetsOf, profileRemover } from '../slicing/matches.ts';
import { ProfileIndex } from '../slicing/profile-index.ts';
import { refitProfile, traceGuides } from '../slicing/trace.ts';
import { movedAxis } from './find-axis.ts';

/** A revolution while it is being fitted: only the stretches of its profile that have points. */
export interface Meridian {
  frame: Rigid;
  profile: Profile;
  /** The scatter of the points about the profile. */
  sigma: number;
}

/** Flat (radius, z) about the frame's z axis. */
export function unturn(frame: Rigid, positions: Float64Array): Float64Array {
  const { rotation: m, translation: t } = invert(frame);
  const flat = new Float64Array((2 * positions.length) / 3);
  for (let i = 0, at = 0; i < positions.length; i += 3) {
    const x = m[0] * positions[i] + m[1] * positions[i + 1] + m[2] * positions[i + 2] + t[0];
    const y = m[3] * positions[i] + m[4] * positions[i + 1] + m[5] * positions[i + 2] + t[1];
    flat[at++] = Math.sqrt(x * x + y * y);
    flat[at++] = m[6] * positions[i] + m[7] * positions[i + 1] + m[8] * positions[i + 2] + t[2];
  }
  return flat;
}

export function matchMeridian({ frame, profile, sigma }: Meridian, positions: Float64Array): Matches {
  const matches = matchPoints(new ProfileIndex(profile), unturn(frame, positions), 4.5 * sigma);
  const { lengths } = matches.index;
  return filterMatches(
    matches,
    (k) => matches.along[k] > -4 * sigma && matches.along[k] < lengths[matches.contours[k]] + 4 * sigma,
  );
}

/** How much of the axis may change. */
export type AxisFreedom = 'all' | 'place' | 'none';

/** The axis that suits the matched positions best when the profile is free to follow, and their scatter about it. */
function refineAxis(
  start: Rigid,
  matches: Matches,
  matched: Float64Array,
  freedom: AxisFreedom,
): Omit<Meridian, 'profile'> {
  const removeProfile = profileRemover(matches);
  const residualsIn = (frame: Rigid): Float64Array => removeProfile(offsetsOf(matches, unturn(frame, matched)));
  if (freedom === 'none') return { frame: start, sigma: robustSigma(residualsIn(start)) };
  const residualsAt = (change: Float64Array): Float64Array => residualsIn(movedAxis(start, change));
  const { parameters, residuals } = minimise(freedom === 'all' ? [0, 0, 0, 0] : [0, 0], residualsAt, {
    maxIterations: 3,
  });
  return { frame: movedAxis(start, parameters), sigma: robustSigma(residuals) };
}

/** A rough axis smears some walls more than others, and only a coarse trace follows them all. */
export function steadyAxis(frame: Rigid, positions: Float64Array, freedom: AxisFreedom): Rigid {
  const flat = unturn(frame, positions);
  const { guides, reach } = traceGuides(flat, 0.05, 2.5);
  if (guides.length === 0 || freedom === 'none') return frame;
  const matches = matchPoints(new ProfileIndex(guides), flat, reach);
  return matches.indices.length < 20
    ? frame
    : refineAxis(frame, matches, gather(positions, 3, matches.indices), freedom).frame;
}

/** Refines the axis and the profile together on the positions. */
export function refineMeridian(
  meridian: Meridian,
  positions: Float64Array,
  survey: Survey,
  freedom: AxisFreedom,
): Meridian {
  const matches = matchMeridian(meridian, positions);
  if (matches.indices.length < 20) return meridian;
  const matched = gather(positions, 3, matches.indices);
  const { frame, sigma: scatter } = refineAxis(meridian.frame, matches, matched, freedom);
  const sigma = Math.max(scatter, survey.noiseMm / 4);
  const profile = refitProfile(matches, unturn(frame, matched), sigma, survey.toleranceMm);
  return profile.length ? { frame, profile, sigma } : meridian;
}
