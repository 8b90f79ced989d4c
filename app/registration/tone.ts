import { NormalEquations } from '../geometry/least-squares.ts';
import type { Rigid } from '../geometry/rigid.ts';
import { robustSigma } from '../geometry/statistics.ts';
import { addScaled, dot, perpendiculars, scale, subtract, type Vec3, vec3At } from '../geometry/vec3.ts';
import type { IcpOptions } from './icp.ts';
import { type Matches, matchPoints } from './match-points.ts';
import { addConstraint, type Pivot } from './motion.ts';
import type { Patch } from './patch.ts';
import type { View } from './view.ts';

/** A surface's markings as one number per point. */
export interface Toned {
  patch: Patch;
  tones: Float64Array;
}

/** The mean of `values`, which belong to the points of `from`, around each point of `at`. */
function smoothed(from: Patch, values: Float64Array, at: Patch, radius: number): Float64Array {
  return Float64Array.from({ length: at.count }, (_, i) => {
    let [sum, total] = [0, 1e-12];
    from.tree.within(...vec3At(at.positions, i), radius, (index, squared) => {
      const weight = 1 - squared / radius ** 2;
      sum += weight * values[index];
      total += weight;
    });
    return sum / total;
  });
}

/**
 * The markings of a view at its medium level. The light falls differently on each pass, so brightness counts only
 * against its surroundings, while hue counts as it is.
 */
export function tonesOf({ fine, medium, colours }: View): Toned | undefined {
  if (!colours) return undefined;
  const level = (channel: number): Float64Array => {
    const values = Float64Array.from({ length: fine.count }, (_, i) => Math.log(colours[3 * i + channel] + 8));
    return smoothed(fine, values, medium, 1.3 * medium.spacing);
  };
  const [red, green] = [level(0), level(1)];
  const shading = smoothed(medium, green, medium, 5 * medium.spacing);
  return { patch: medium, tones: green.map((value, i) => value - shading[i] + (value - red[i])) };
}

/** From -1 to 1: how alike the markings are where the views overlap. Zero for a plain surface. */
export function toneCorrelation(moving: Toned, fixed: Toned, pose: Rigid, samples: number): number {
  const { count, sources, targets } = matchPoints(moving.patch, fixed.patch, pose, samples, fixed.patch.spacing);
  let [a, b, aa, bb, ab] = [0, 0, 0, 0, 0];
  for (let i = 0; i < count; i++) {
    const [own, other] = [moving.tones[sources[i]], fixed.tones[targets[i]]];
    a += own / count;
    b += other / count;
    aa += (own * own) / count;
    bb += (other * other) / count;
    ab += (own * other) / count;
  }
  return count < samples / 10 ? 0 : (ab - a * b) / Math.sqrt((aa - a * a) * (bb - b * b) + 1e-12);
}

function gradientAt({ patch, tones }: Toned, index: number): Vec3 {
  const point = vec3At(patch.positions, index);
  const [u, v] = perpendiculars(vec3At(patch.normals, patch.normalAt(index) / 3));
  const equations = new NormalEquations(2);
  for (let k = patch.tree.kNearest(...point, 9) - 1; k > 0; k--) {
    const offset = subtract(vec3At(patch.positions, patch.tree.found[k]), point);
    equations.add([dot(offset, u), dot(offset, v)], tones[patch.tree.found[k]] - tones[index]);
  }
  const slope = equations.solve(1e-6) ?? [0, 0];
  return addScaled(scale(u, slope[0]), v, slope[1]);
}

/** For ICP: markings pull along the surface. Method: Park, Zhou and Koltun, "Colored point cloud registration revisited" (2017). */
export function toneConstraint(moving: Toned, fixed: Toned, pivot: Pivot): IcpOptions['constrain'] {
  const gradients: Vec3[] = [];
  return (equations: NormalEquations, { count, points, sources, targets }: Matches, sigma: number) => {
    const directions = new Float64Array(3 * count);
    const residuals = Float64Array.from({ length: count }, (_, i) => {
      gradients[targets[i]] ??= gradientAt(fixed, targets[i]);
      directions.set(gradients[targets[i]], 3 * i);
      const offset = subtract(vec3At(points, i), vec3At(fixed.patch.positions, targets[i]));
      return fixed.tones[targets[i]] + dot(gradients[targets[i]], offset) - moving.tones[sources[i]];
    });
    const spread = robustSigma(residuals) || 1;
    for (let i = 0; i < count; i++) {
      addConstraint(
        equations,
        pivot,
        points,
        directions,
        i,
        residuals[i],
        (sigma / spread) ** 2 / (1 + (residuals[i] / (2.4 * spread)) ** 2),
      );
    }
  };
}
