import { gather, indicesWhere } from '../../geometry/cloud.ts';
import { NormalEquations } from '../../geometry/least-squares.ts';
import type { Rigid } from '../../geometry/rigid.ts';
import { mean } from '../../geometry/statistics.ts';
import { toDegrees } from '../../geometry/vec3.ts';
import { findCap, pointsWhere } from '../features/cap.ts';
import type { Extrusion } from '../features/feature.ts';
import { shifted, tilted } from '../features/frames.ts';
import { soundProfile } from '../features/sound-profile.ts';
import { columnOf, dropZ, type Survey, toLocal } from '../features/survey.ts';
import type { Profile } from '../slicing/contour.ts';
import { type Matches, matchPoints, profileRemover } from '../slicing/matches.ts';
import { offsetProfile, withoutVanishing } from '../slicing/offset.ts';
import { boundsOfProfile, scaleProfile, sizeOf } from '../slicing/outline.ts';
import { ProfileIndex } from '../slicing/profile-index.ts';
import { squareUpProfile } from '../slicing/square-up.ts';
import { refitProfile } from '../slicing/trace.ts';

/** An extrusion while it is being fitted: its profile is the one at z = 0, somewhere between its ends. */
export interface Prism {
  frame: Rigid;
  profile: Profile;
  /** The z of the lower end and of the upper one. */
  ends: [number, number];
  /** Whether points lie on each end. */
  capped: [boolean, boolean];
  /** How far the walls move into the material, and by what share the profile grows, per unit of z. */
  lean: number;
  growth: number;
  /** The scatter of the points about the walls. */
  sigma: number;
}

export interface PrismOptions {
  holdDirection?: boolean;
  /** Given by the operator. */
  lean?: number;
}

/** Slides local xyz points along the walls into the plane z = 0. */
export function straighten({ lean, growth, sigma }: Prism, index: ProfileIndex, local: Float64Array): Float64Array {
  const flat = dropZ(local);
  for (let i = 0; (lean || growth) && i < flat.length / 2; i++) {
    const z = local[3 * i + 2];
    flat[2 * i] /= 1 + growth * z;
    flat[2 * i + 1] /= 1 + growth * z;
    if (!lean || !index.locate(flat[2 * i], flat[2 * i + 1], 2 * Math.abs(lean * z) + 5 * sigma)) continue;
    flat[2 * i] += lean * z * index.normalX;
    flat[2 * i + 1] += lean * z * index.normalY;
  }
  return flat;
}

function capOf(prism: Prism, index: ProfileIndex, local: Float64Array, level: number, survey: Survey): Float64Array {
  const rough = new ProfileIndex(prism.profile, true);
  const margin = 5 * prism.sigma + 0.001 * sizeOf(prism.profile);
  const inside = (near: Float64Array): Uint32Array => {
    const flat = straighten(prism, index, near);
    return indicesWhere(flat.length / 2, (i) => rough.locate(flat[2 * i], flat[2 * i + 1]) && rough.distance < -margin);
  };
  return findCap(local, { level, height: prism.ends[1] - prism.ends[0], inside }, survey);
}

interface Change {
  /** Tilt (2), lean, growth, and the drift of the centre of growth (2). */
  values: number[];
  error: number;
}

/** One linear step on walls and caps together, for the unknowns that are `free`. */
function stepper(matches: Matches, heights: Float64Array, caps: Float64Array[]): (free: number[]) => Change {
  const { normals, feet } = matches;
  const removeProfile = profileRemover(matches);
  const [x, y] = [0, 1].map((axis) => removeProfile(heights.map((z, k) => z * normals[2 * k + axis])));
  const radial = heights.map((z, k) => -z * (normals[2 * k] * feet[2 * k] + normals[2 * k + 1] * feet[2 * k + 1]));
  const columns = [x, y, removeProfile(heights.slice()), removeProfile(radial), x, y];
  const residuals = removeProfile(matches.distances.slice());
  const all = new NormalEquations(6);
  const row = new Float64Array(6);
  for (let k = 0; k < heights.length; k++) {
    for (let j = 0; j < 6; j++) row[j] = columns[j][k];
    all.add(row, -residuals[k]);
  }
  row.fill(0);
  for (const cap of caps) {
    const centre = [0, 1, 2].map((axis) => mean(columnOf(cap, axis)));
    for (let i = 0; i < cap.length; i += 3) {
      [row[0], row[1]] = [cap[i] - centre[0], cap[i + 1] - centre[1]];
      all.add(row, cap[i + 2] - centre[2]);
    }
  }
  return (free) => {
    const some = new NormalEquations(6);
    for (const i of free) {
      some.right[i] = all.right[i];
      for (const j of free) some.matrix[6 * i + j] = all.matrix[6 * i + j];
    }
    const values = Array.from(some.solve(1e-7) ?? row.map(() => 0));
    return { values, error: -values.reduce((sum, value, i) => sum + value * some.right[i], 0) };
  };
}

/** Straight walls, draft or growth: the simplest that the points do not contradict. */
function chooseChange(
  prism: Prism,
  step: (free: number[]) => Change,
  count: number,
  survey: Survey,
  options: PrismOptions,
): Change {
  const tilt = options.holdDirection ? [] : [0, 1];
  if (options.lean !== undefined) return step(tilt);
  if (prism.growth) return step([...tilt, 3, 4, 5]);
  if (prism.lean) return step([...tilt, 2]);
  const [straight, drafted, grown] = [tilt, [...tilt, 2], [...tilt, 3, 4, 5]].map(step);
  const worthwhile = 50 * survey.noiseMm ** 2 + count * (0.2 * survey.toleranceMm) ** 2;
  const leaning =
    grown.error < drafted.error - worthwhile && Math.abs(grown.values[3]) * survey.size > 1e-3 ? grown : drafted;
  return leaning.error < straight.error - worthwhile ? leaning : straight;
}

function matchWalls(
  prism: Prism,
  index: ProfileIndex,
  local: Float64Array,
  reach: number,
): { matches: Matches; walls: Float64Array } {
  const [low, high] = prism.ends;
  const margin = Math.min(0.25 * (high - low), 4 * prism.sigma + 0.01 * (high - low));
  const between = pointsWhere(local, (z) => z > low + margin && z < high - margin);
  const matches = matchPoints(index, straighten(prism, index, between), reach);
  return { matches, walls: gather(between, 3, matches.indices) };
}

/** Moves the frame's origin within the profile's plane. */
export function recentred(prism: Prism, x: number, y: number): Prism {
  return { ...prism, frame: shifted(prism.frame, [x, y, 0]), profile: scaleProfile(prism.profile, 1, [-x, -y]) };
}

/** Refines direction, lean and ends on the positions, with the profile free to follow but not yet changed. */
export function adjustPrism(
  prism: Prism,
  positions: Float64Array,
  survey: Survey,
  options: PrismOptions,
  reach: number,
): Prism {
  const local = toLocal(prism.frame, positions);
  const index = new ProfileIndex(prism.profile);
  const { matches, walls } = matchWalls(prism, index, local, reach);
  if (walls.length < 30) return prism;
  const solid = prism.profile[0].closed;
  const caps = prism.ends.map((level) => (solid ? capOf(prism, index, local, level, survey) : new Float64Array()));
  const step = stepper(matches, columnOf(walls, 2), caps);
  const [a, b, lean, growth, driftX, driftY] = chooseChange(prism, step, walls.length / 3, survey, options).values;
  const levelOf = (cap: Float64Array): number =>
    mean(columnOf(cap, 2)) - a * mean(columnOf(cap, 0)) - b * mean(columnOf(cap, 1));
  const adjusted: Prism = {
    ...prism,
    frame: tilted(prism.frame, a, b),
    ends: caps.map((cap, end) => (cap.length ? levelOf(cap) : prism.ends[end])) as Prism['ends'],
    capped: [caps[0].length > 0, caps[1].length > 0],
    lean: prism.lean + lean,
    growth: prism.growth + growth,
    sigma: Math.max(matches.sigma, survey.noiseMm / 2),
  };
  return growth ? recentred(adjusted, driftX / adjusted.growth, driftY / adjusted.growth) : adjusted;
}

/** Fits the profile afresh to the positions on the walls. */
export function refitPrism(prism: Prism, positions: Float64Array, survey: Survey): Prism {
  const index = new ProfileIndex(prism.profile);
  const { matches, walls } = matchWalls(prism, index, toLocal(prism.frame, positions), 4.5 * prism.sigma);
  const profile = soundProfile(
    refitProfile(matches, straighten(prism, index, walls), matches.sigma, survey.toleranceMm),
  );
  return profile.length
    ? {
        ...prism,
        profile: squareUpProfile(profile, 0.5 * matches.sigma),
        sigma: Math.max(matches.sigma, survey.noiseMm / 2),
      }
    : prism;
}

/** Walls that hardly lean, or that would fold before they reach an end, are kept straight. */
export function extrusionOf(prism: Prism): Extrusion {
  const [low, high] = prism.ends;
  const isNegligible = prism.lean !== 0 && Math.abs(prism.lean) * (high - low) < 0.2 * prism.sigma;
  if (isNegligible) return extrusionOf({ ...prism, lean: 0 });
  const { min, max } = boundsOfProfile(prism.profile);
  const { frame, profile, lean, growth } = prism.growth
    ? prism
    : recentred(prism, (min[0] + max[0]) / 2, (min[1] + max[1]) / 2);
  const [bottomScale, topScale] = [1 + growth * low, 1 + growth * high];
  const bottom = offsetProfile(
    lean ? profile.map((contour) => withoutVanishing(contour, [-lean * low, -lean * high])) : profile,
    -lean * low,
  );
  if (!bottom || !offsetProfile(bottom, -lean * (high - low)) || Math.min(bottomScale, topScale) < 0.02) {
    return extrusionOf({ ...prism, lean: 0, growth: 0 });
  }
  return {
    kind: 'extrude',
    id: 'extrusion-1',
    operation: 'add',
    frame: shifted(frame, [0, 0, low]),
    profile: scaleProfile(bottom, bottomScale),
    height: high - low,
    draft: toDegrees(Math.atan(lean)),
    topScale: topScale / bottomScale,
  };
}
