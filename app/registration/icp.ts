import { gather } from '../geometry/cloud.ts';
import { NormalEquations } from '../geometry/least-squares.ts';
import { principalAxes } from '../geometry/principal-axes.ts';
import { sampleIndices } from '../geometry/random.ts';
import { compose, IDENTITY, type Rigid } from '../geometry/rigid.ts';
import { rms, robustSigma } from '../geometry/statistics.ts';
import { type Matches, matchPoints } from './match-points.ts';
import { addConstraint, type Pivot, rigidOfMotion } from './motion.ts';
import { Patch } from './patch.ts';
import { voxelMeans, voxelSideFor } from './view.ts';

export interface IcpOptions {
  samples: number;
  iterations: number;
  /** How far off the start may be, in mm. The reach then shrinks with the residuals. */
  reach: number;
  /** Adds further constraints on the motion, such as colour. */
  constrain?(equations: NormalEquations, matches: Matches, sigma: number): void;
}

export const LEAST_MATCHES = 12;
/** Keeps a motion that the shape leaves open from running off. */
export const DAMPING = 1e-5;

/** The point-to-plane equations under Cauchy's weights, and the robust deviation that scaled them. */
export function planeEquations(matches: Matches, pivot: Pivot): { equations: NormalEquations; sigma: number } {
  const sigma = Math.max(robustSigma(matches.residuals), 1e-7 * pivot.radius);
  const equations = new NormalEquations(6);
  for (let i = 0; i < matches.count; i++) {
    const residual = matches.residuals[i];
    addConstraint(
      equations,
      pivot,
      matches.points,
      matches.normals,
      i,
      residual,
      1 / (1 + (residual / (2.4 * sigma)) ** 2),
    );
  }
  return { equations, sigma };
}

/** Point-to-plane ICP (Chen and Medioni) with robust weights. `pivot` is in the frame of `target`. */
export function iterateClosestPoints(
  source: Patch,
  target: Patch,
  start: Rigid,
  pivot: Pivot,
  options: IcpOptions,
): Rigid {
  let pose = start;
  let { reach } = options;
  for (let iteration = 0; iteration < options.iterations; iteration++) {
    const matches = matchPoints(source, target, pose, options.samples, reach);
    if (matches.count < LEAST_MATCHES) break;
    const { equations, sigma } = planeEquations(matches, pivot);
    options.constrain?.(equations, matches, sigma);
    for (let k = 0; k < 6; k++) equations.matrix[7 * k] += DAMPING * matches.count;
    const motion = equations.solve();
    if (!motion) break;
    pose = compose(rigidOfMotion(motion, pivot), pose);
    const moved = Math.hypot(...motion);
    reach = Math.min(reach, Math.max(0.6 * reach, 4 * sigma + moved));
    if (moved < 0.03 * sigma && reach < 5 * sigma) break;
  }
  return pose;
}

export interface IcpResult {
  fixedFromMoving: Rigid;
  /** The share of the moving points that lie on the fixed surface, and their RMS distance from it. */
  overlap: number;
  residualMm: number;
}

/** Refines a pose that is already within about a fifth of the object's size, coarse to fine. */
export function alignByIcp(moving: Float64Array, fixed: Float64Array, start: Rigid = IDENTITY): IcpResult {
  const side = voxelSideFor(fixed, 2000);
  const rough = (positions: Float64Array): Patch => new Patch(voxelMeans(positions, side));
  const [roughFixed, target] = [rough(fixed), new Patch(fixed)];
  const source = new Patch(gather(moving, 3, sampleIndices(moving.length / 3, 20_000)));
  const { centroid, variances } = principalAxes(roughFixed.positions);
  const pivot = { centre: centroid, radius: Math.sqrt(variances[0] + variances[1] + variances[2]) };
  const near = iterateClosestPoints(rough(moving), roughFixed, start, pivot, {
    samples: 1000,
    iterations: 40,
    reach: 0.5 * pivot.radius,
  });
  const fixedFromMoving = iterateClosestPoints(source, target, near, pivot, {
    samples: 6000,
    iterations: 15,
    reach: side,
  });
  const { residuals, tried } = matchPoints(source, target, fixedFromMoving, 6000, side);
  return { fixedFromMoving, overlap: residuals.length / tried, residualMm: rms(residuals) };
}
