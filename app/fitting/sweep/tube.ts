import { gather, indicesWhere } from '../../geometry/cloud.ts';
import { NormalEquations } from '../../geometry/least-squares.ts';
import type { Rigid } from '../../geometry/rigid.ts';
import { median, quantile, robustSigma } from '../../geometry/statistics.ts';
import { tilted } from '../features/frames.ts';
import { circleAround, soundProfile } from '../features/sound-profile.ts';
import { dropZ, type Survey, toLocal } from '../features/survey.ts';
import type { Contour, Profile } from '../slicing/contour.ts';
import { fitSpline } from '../slicing/fit-spline.ts';
import { filterMatches, type Matches, matchPoints, profileRemover } from '../slicing/matches.ts';
import { sizeOf } from '../slicing/outline.ts';
import { ProfileIndex } from '../slicing/profile-index.ts';
import { type Sample, SampleBins } from '../slicing/samples.ts';
import { refitProfile, slackOf, traceProfile } from '../slicing/trace.ts';

/** A sweep while it is being fitted. */
export interface Tube {
  frame: Rigid;
  path: Contour;
  profile: Profile;
  /** The scatter of the points about the profile. */
  sigma: number;
}

export const pathThrough = (samples: Sample[], closed: boolean): Contour => ({
  segments: [{ kind: 'spline', curve: fitSpline(samples, closed).curve }],
  closed,
});

interface Unbent {
  /** Each point's place on the path. */
  beside: Matches;
  /** Flat xy: each of those points in the profile's plane. */
  section: Float64Array;
  length: number;
}

/** The positions within `reach` of the path, and short of its ends by `margin`. */
function unbend(
  { frame, path }: Pick<Tube, 'frame' | 'path'>,
  positions: Float64Array,
  reach: number,
  margin: number,
): Unbent {
  const local = toLocal(frame, positions);
  const onPath = matchPoints(new ProfileIndex([path]), dropZ(local), reach);
  const [length] = onPath.index.lengths;
  const beside = filterMatches(
    onPath,
    (k) => path.closed || Math.min(onPath.along[k], length - onPath.along[k]) > margin,
  );
  const section = new Float64Array(2 * beside.indices.length);
  for (const [k, i] of beside.indices.entries()) {
    section[2 * k] = beside.distances[k];
    section[2 * k + 1] = local[3 * i + 2];
  }
  return { beside, section, length };
}

export function traceTube(start: Pick<Tube, 'frame' | 'path'>, width: number, survey: Survey): Tube {
  const { section } = unbend(start, survey.sample.positions, 0.75 * width + survey.spacing, 0.3 * width);
  const traced = soundProfile(
    traceProfile(section, { toleranceMm: survey.toleranceMm, widestGap: survey.floor ? 0.1 : 0.2 }),
  );
  const profile = traced.length
    ? traced
    : circleAround(section.length > 20 ? section : Float64Array.of(-width / 2, 0, width / 2, 0));
  const { sigma } = matchPoints(new ProfileIndex(profile), section, survey.size);
  return { ...start, profile, sigma: Math.max(sigma, survey.noiseMm / 2) };
}

function matchTube(tube: Tube, positions: Float64Array, margin: number): Unbent & { matches: Matches } {
  const { beside, section, length } = unbend(tube, positions, sizeOf(tube.profile), margin);
  return { beside, section, length, matches: matchPoints(new ProfileIndex(tube.profile), section, 4.5 * tube.sigma) };
}

/** Turns the path's plane to suit the points, with the profile free to follow. */
export function refinePlane(tube: Tube, positions: Float64Array): Tube {
  const { beside, section, matches } = matchTube(tube, positions, 0);
  if (matches.indices.length < 30) return tube;
  const removeProfile = profileRemover(matches);
  const columns = [0, 1].map((axis) =>
    removeProfile(
      Float64Array.from(matches.indices, (i, k) => {
        const place = beside.feet[2 * i + axis] + section[2 * i] * beside.normals[2 * i + axis];
        return (
          matches.normals[2 * k] * beside.normals[2 * i + axis] * section[2 * i + 1] -
          matches.normals[2 * k + 1] * place
        );
      }),
    ),
  );
  const equations = new NormalEquations(2);
  for (const [k, residual] of removeProfile(matches.distances).entries())
    equations.add([columns[0][k], columns[1][k]], -residual);
  // About a straight path the plane is free to roll, and should stay as it is.
  for (const k of [0, 3]) equations.matrix[k] += 1e-5 * (equations.matrix[0] + equations.matrix[3]);
  const [a, b] = equations.solve() ?? [0, 0];
  return { ...tube, frame: tilted(tube.frame, a, b) };
}

/** Each point says where the path should pass for it to lie on the profile; the path is fitted to all that they say. */
export function refinePath(tube: Tube, positions: Float64Array, survey: Survey): Tube {
  const { beside, matches, length } = matchTube(tube, positions, 4 * tube.sigma);
  const bins = new SampleBins(length / Math.min(600, matches.indices.length / 25));
  for (const [k, i] of matches.indices.entries()) {
    const sideways = matches.normals[2 * k];
    if (Math.abs(sideways) < 0.2) continue;
    const shift = matches.distances[k] / sideways;
    const [x, y] = [0, 1].map((axis) => beside.feet[2 * i + axis] + shift * beside.normals[2 * i + axis]);
    bins.add(beside.along[i], x, y, sideways * sideways);
  }
  const samples = bins.samples(matches.sigma, slackOf(matches.sigma, survey.toleranceMm, length));
  return samples.length < 8 ? tube : { ...tube, path: pathThrough(samples, tube.path.closed) };
}

export function refineSection(tube: Tube, positions: Float64Array, survey: Survey): Tube {
  const { section, matches } = matchTube(tube, positions, 5 * tube.sigma);
  const profile = soundProfile(
    refitProfile(matches, gather(section, 2, matches.indices), matches.sigma, survey.toleranceMm),
  );
  return profile.length ? { ...tube, profile, sigma: Math.max(matches.sigma, survey.noiseMm / 2) } : tube;
}

/** How far past its ends the path must go, and whether points close the profile there. */
export function endsOf(tube: Tube, positions: Float64Array): { beyond: number; capped: boolean }[] {
  const size = sizeOf(tube.profile);
  const { beside, section, length } = unbend(tube, positions, size, -size);
  const index = new ProfileIndex(tube.profile);
  return [0, 1].map((end) => {
    const past = beside.along.map((along) => (end ? along - length : -along));
    const near = indicesWhere(past.length, (k) => past[k] > -Math.min(size, length / 3));
    const distances = Float64Array.from(near, (k) =>
      index.locate(section[2 * k], section[2 * k + 1]) ? index.distance : 0,
    );
    const pastWhere = (keep: (distance: number) => boolean): Float64Array =>
      gather(
        past,
        1,
        near.filter((_, k) => keep(distances[k])),
      );
    const [wall, cap] = [pastWhere((d) => Math.abs(d) < 4 * tube.sigma), pastWhere((d) => d < -6 * tube.sigma)];
    const level = median(cap);
    const capped =
      tube.profile[0].closed && cap.length >= 8 && robustSigma(cap.map((value) => value - level)) < 0.1 * size;
    return { beyond: capped ? level : quantile(wall, 0.998) || 0, capped };
  });
}
