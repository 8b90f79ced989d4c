import { compose, type Mat3, type Rigid, rotate, rotationFromVector, vectorFromRotation } from '../geometry/rigid.ts';
import { addScaled, dot, normalise, scale, subtract, type Vec3 } from '../geometry/vec3.ts';
import { type Agreement, agreementOf, expectedGap, type Slide, slidesOf } from './agreement.ts';
import { iterateClosestPoints } from './icp.ts';
import { matchPoints } from './match-points.ts';
import { distinctPoses, rigidOfMotion, turnedAbout } from './motion.ts';
import { voteForPoses } from './pair-voting.ts';
import { toneConstraint, toneCorrelation, tonesOf } from './tone.ts';
import type { View } from './view.ts';

export interface PairAlignment extends Agreement {
  /** Another pose, far from this one, fits as well. */
  ambiguous: boolean;
  /** The shape left the pose open, and the markings settled it. */
  byColour: boolean;
}

/** Poses count as different beyond this share of the radius. */
const DISTINCT = 0.12;
/** A motion this free is tried all the way round. */
const LOOSE_STIFFNESS = 0.12;
const LEAST_CORRELATION = 0.35;

/** Rotations spread evenly over all of them. Method: Alexa, "Super-Fibonacci spirals" (2022). */
function evenRotations(count: number): Mat3[] {
  return Array.from({ length: count }, (_, i) => {
    const share = (i + 0.5) / count;
    const [alpha, beta] = [(2 * Math.PI * (i + 0.5)) / Math.SQRT2, (2 * Math.PI * (i + 0.5)) / 1.533751168755204];
    const [near, far] = [Math.sqrt(share), Math.sqrt(1 - share)];
    const axis = normalise([near * Math.sin(alpha), near * Math.cos(alpha), far * Math.sin(beta)]);
    return rotationFromVector(scale(axis, 2 * Math.acos(far * Math.cos(beta))));
  });
}

const turnsAbout = (pose: Rigid, { point, direction }: { point: Vec3; direction: Vec3 }, count: number): Rigid[] =>
  Array.from({ length: count }, (_, i) => turnedAbout(pose, point, scale(direction, (2 * Math.PI * i) / count)));

export function polish(moving: View, fixed: View, start: Rigid): Agreement {
  const near = iterateClosestPoints(moving.medium, fixed.medium, start, fixed, {
    samples: 800,
    iterations: 40,
    reach: fixed.coarse.spacing,
  });
  const pose = iterateClosestPoints(moving.fine, fixed.fine, near, fixed, {
    samples: 2500,
    iterations: 8,
    reach: fixed.medium.spacing,
  });
  return agreementOf(moving, fixed, pose);
}

/** Brings each start to the nearest fit with few points, and polishes the most promising. */
function bestOf(moving: View, fixed: View, starts: Rigid[], most: number): Agreement[] {
  const near = Math.max(0.15 * fixed.medium.spacing, expectedGap(moving, fixed));
  const rough = starts.map((start) => {
    const pose = iterateClosestPoints(moving.medium, fixed.medium, start, fixed, {
      samples: 160,
      iterations: 14,
      reach: 2.5 * fixed.coarse.spacing,
    });
    const { residuals } = matchPoints(moving.medium, fixed.medium, pose, 400, fixed.coarse.spacing);
    return { pose, score: residuals.reduce((sum, residual) => sum + 1 / (1 + (residual / near) ** 2) - 0.25, 0) };
  });
  return distinctPoses(rough, moving, DISTINCT * moving.radius, most).map(({ pose }) => polish(moving, fixed, pose));
}

/** Voting finds parts that overlap. Smooth, nearly whole shapes give it little, so they are also tried centre on centre. */
function startingPoses(moving: View, fixed: View): Rigid[] {
  const voted = distinctPoses(voteForPoses(moving.coarse, fixed.coarse), moving, 0.25 * moving.radius, 70);
  const centred = evenRotations(48).map((rotation) => ({
    rotation,
    translation: subtract(fixed.centre, rotate(rotation, moving.centre)),
  }));
  return [...voted.map(({ pose }) => pose), ...centred];
}

/** Poses along the overlap's free motions: `turns` round an axis, or a step each way along a line. */
function slidPoses(pose: Rigid, slides: Slide[], fixed: View, turns: number): Rigid[] {
  const along = (motion: number[], share: number): Rigid =>
    compose(
      rigidOfMotion(
        motion.map((value) => share * fixed.radius * value),
        fixed,
      ),
      pose,
    );
  return slides.flatMap(({ axis, motion }) =>
    axis ? turnsAbout(pose, axis, turns) : [-0.3, 0.3].map((share) => along(motion, share)),
  );
}

/** Among poses that the shape cannot tell apart, the one whose markings match, if one clearly does. */
function settleByColour(moving: View, fixed: View, rivals: Rigid[], loose: Slide[]): Agreement | undefined {
  const [own, other] = [tonesOf(moving), tonesOf(fixed)];
  if (!own || !other) return undefined;
  const centre = ballCentre(loose);
  const starts = centre
    ? evenRotations(12_000).map((rotation) => turnedAbout(rivals[0], centre, vectorFromRotation(rotation)))
    : [
        ...rivals,
        ...slidPoses(rivals[0], loose, fixed, 240),
        ...rivals.slice(1, 4).flatMap((pose) => slidPoses(pose, loose, fixed, 240)),
      ];
  const screened = starts.map((pose) => ({ pose, score: toneCorrelation(own, other, pose, centre ? 120 : 400) }));
  const constrain = toneConstraint(own, other, fixed);
  const refined = distinctPoses(screened, moving, DISTINCT * moving.radius, centre ? 40 : 8).map(({ pose: start }) => {
    const pose = iterateClosestPoints(own.patch, other.patch, start, fixed, {
      samples: 1500,
      iterations: 20,
      reach: fixed.coarse.spacing,
      constrain,
    });
    return { pose, score: toneCorrelation(own, other, pose, 4000) };
  });
  const [best, second] = distinctPoses(refined, moving, 3 * DISTINCT * moving.radius, 2);
  const clear = best.score > LEAST_CORRELATION && 1 - best.score < 0.7 * (1 - (second?.score ?? 0));
  return clear ? agreementOf(moving, fixed, best.pose) : undefined;
}

/** Where the axes of a ball's three free turns cross. */
function ballCentre(loose: Slide[]): Vec3 | undefined {
  const axes = loose.slice(0, 3).flatMap(({ axis }) => axis ?? []);
  if (axes.length < 3) return undefined;
  let point = axes[0].point;
  for (let step = 0; step < 30; step++) {
    const { point: onAxis, direction } = axes[step % 3];
    point = addScaled(onAxis, direction, dot(subtract(point, onAxis), direction));
  }
  return point;
}

/** By closeness where they overlap, not by how much they do: on a ball, the most overlap is no sign of the true pose. */
function fitsAsWell(other: Agreement, best: Agreement): boolean {
  return (
    other.score > 0 &&
    other.overlap > 0.4 * best.overlap &&
    other.score / other.overlap > (0.93 * best.score) / best.overlap
  );
}

/** Aligns two views with no initial pose, and says whether the answer is the only one. */
export function alignPair(moving: View, fixed: View): PairAlignment {
  const ranked = (candidates: Agreement[]): Agreement[] =>
    distinctPoses(candidates, moving, DISTINCT * moving.radius, Infinity);
  const looseAt = (pose: Rigid): Slide[] =>
    slidesOf(moving, fixed, pose)
      .filter(({ stiffness }) => stiffness < LOOSE_STIFFNESS)
      .slice(0, 3);
  let found = ranked(bestOf(moving, fixed, startingPoses(moving, fixed), 6));
  found = ranked([...found, ...bestOf(moving, fixed, slidPoses(found[0].pose, looseAt(found[0].pose), fixed, 18), 4)]);
  const [best] = found;
  const rivals = found.filter((other) => fitsAsWell(other, best)).map(({ pose }) => pose);
  if (rivals.length < 2) return { ...best, ambiguous: false, byColour: false };
  const settled = settleByColour(moving, fixed, rivals, looseAt(best.pose));
  return settled && fitsAsWell(settled, best)
    ? { ...settled, ambiguous: false, byColour: true }
    : { ...best, ambiguous: true, byColour: false };
}
