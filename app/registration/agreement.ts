import { EigenvalueDecomposition, Matrix } from 'ml-matrix';
import { NormalEquations } from '../geometry/least-squares.ts';
import type { Rigid } from '../geometry/rigid.ts';
import { rms } from '../geometry/statistics.ts';
import { addScaled, cross, dot, length, normalise, type Vec3, vec3At } from '../geometry/vec3.ts';
import { matchPoints } from './match-points.ts';
import { addConstraint } from './motion.ts';
import type { View } from './view.ts';

const SAMPLES = 4000;

/** How well two views agree under a pose. */
export interface Agreement {
  pose: Rigid;
  /** The share of the moving view that lies on the fixed one. */
  overlap: number;
  /** Of the points that lie over the fixed view, the share that passes near it without touching. */
  conflict: number;
  /** The RMS distance in the overlap. */
  residualMm: number;
  /** For ranking poses: closeness counts for, and conflict against. */
  score: number;
}

/** The distance that two right-aligned views may be apart: their noise, and a little for a scanner's warp. */
export const expectedGap = (a: View, b: View): number => Math.hypot(a.noiseMm, b.noiseMm, 1.5e-3 * b.radius);

export function agreementOf(moving: View, fixed: View, pose: Rigid): Agreement {
  const gap = expectedGap(moving, fixed);
  const { residuals, tried, count } = matchPoints(
    moving.fine,
    fixed.fine,
    pose,
    SAMPLES,
    Math.max(8 * gap, 0.1 * fixed.radius),
  );
  const touching = residuals.filter((residual) => Math.abs(residual) < 4 * gap);
  const closeness = residuals.reduce((sum, residual) => sum + 1 / (1 + (residual / (2 * gap)) ** 2), 0);
  const conflicts = count - touching.length;
  return {
    pose,
    overlap: touching.length / tried,
    conflict: count > 0 ? conflicts / count : 1,
    residualMm: touching.length > 0 ? rms(touching) : Infinity,
    score: (closeness - conflicts) / tried,
  };
}

/** A way in which the overlap can move while nearly staying on itself. */
export interface Slide {
  /** The RMS distance by which the surfaces part per millimetre of this motion. */
  stiffness: number;
  /** Six numbers, as in `motion.ts`. */
  motion: number[];
  /** For a motion that is mainly a turn. */
  axis?: { point: Vec3; direction: Vec3 };
}

/** The overlap's six principal motions, the freest first. Thinned points give normals that noise does not stiffen. */
export function slidesOf(moving: View, fixed: View, pose: Rigid): Slide[] {
  const matches = matchPoints(moving.medium, fixed.medium, pose, SAMPLES, fixed.medium.spacing);
  const equations = new NormalEquations(6);
  for (let i = 0; i < matches.count; i++)
    addConstraint(equations, fixed, matches.points, matches.normals, i, 0, 1 / matches.count);
  const full = Matrix.from1DArray(
    6,
    6,
    Array.from(equations.matrix, (_, k) => equations.matrix[k % 6 >= k / 6 ? k : 6 * (k % 6) + Math.floor(k / 6)]),
  );
  const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(full, { assumeSymmetric: true });
  return realEigenvalues.map((value, k) => {
    const motion = eigenvectorMatrix.getColumn(k);
    const [turn, shift] = [vec3At(motion, 0), vec3At(motion, 1)];
    const point = addScaled(fixed.centre, cross(turn, shift), fixed.radius / dot(turn, turn));
    return {
      stiffness: Math.sqrt(Math.max(0, value)),
      motion,
      axis: length(turn) > 0.4 ? { point, direction: normalise(turn) } : undefined,
    };
  });
}
