import { KdTree } from '../geometry/kd-tree.ts';
import { NormalEquations } from '../geometry/least-squares.ts';
import { principalAxes } from '../geometry/principal-axes.ts';
import { sampleIndices } from '../geometry/random.ts';
import { rms } from '../geometry/statistics.ts';
import { addScaled, dot, subtract, type Vec3, vec3At } from '../geometry/vec3.ts';

/** A small piece of surface that both lasers saw. */
export interface GapPatch {
  /** A point of it in each cloud. */
  points: [number, number];
  normal: Vec3;
  /** From the first cloud's surface to the second's, along the normal. */
  gap: number;
  roughness: number;
}

const PATCHES = 400;
const MOST_NEIGHBOURS = 60;
const WIDEST_GAP_MM = 12;
const LEAST_NOISE_MM = 0.03;

function neighboursOf(tree: KdTree, index: number, radius: number): number[] {
  const found: number[] = [];
  tree.within(...vec3At(tree.positions, index), radius, (neighbour) => void found.push(neighbour));
  return Array.from(sampleIndices(found.length, MOST_NEIGHBOURS), (i) => found[i]);
}

/** One quadric through both clouds' points with a step between them, so that curvature does not pass for a gap. */
function fitPatch(trees: KdTree[], points: [number, number], radius: number): GapPatch | undefined {
  const near = trees.map((tree, k) => neighboursOf(tree, points[k], radius));
  if (near.some((indices) => indices.length < 12)) return undefined;
  const { centroid, axes, variances } = principalAxes(trees[0].positions, near[0]);
  if (variances[1] < 0.15 * variances[0]) return undefined;
  const apart = subtract(vec3At(trees[1].positions, points[1]), vec3At(trees[0].positions, points[0]));
  if (Math.hypot(dot(apart, axes[0]), dot(apart, axes[1])) > 0.5 * radius) return undefined;
  const samples = near.flatMap((indices, k) =>
    indices.map((index) => {
      const offset = subtract(vec3At(trees[k].positions, index), centroid);
      const [x, y] = [dot(offset, axes[0]) / radius, dot(offset, axes[1]) / radius];
      return { row: [k, 1, x, y, x * x, x * y, y * y], height: dot(offset, axes[2]) };
    }),
  );
  const equations = new NormalEquations(7);
  for (const { row, height } of samples) equations.add(row, height);
  const fit = equations.solve(1e-9);
  if (!fit) return undefined;
  const misfits = samples.map(({ row, height }) => row.reduce((sum, term, k) => sum + term * fit[k], -height));
  const normal = addScaled(addScaled(axes[2], axes[0], -fit[2] / radius), axes[1], -fit[3] / radius);
  return { points, normal, gap: fit[0], roughness: rms(misfits) };
}

/** The gap between two clouds, sampled where a quadric follows the surface to within the points' noise. */
export function gapPatches(
  first: Float64Array,
  second: Float64Array,
  stripeSpacing: number,
  noiseMm: number,
): GapPatch[] {
  const trees = [new KdTree(first), new KdTree(second)];
  const radius = Math.max(2, 1.7 * stripeSpacing);
  const patches = Array.from(sampleIndices(first.length / 3, PATCHES)).flatMap((index) => {
    const other = trees[1].nearest(...vec3At(first, index), WIDEST_GAP_MM);
    return (other >= 0 && fitPatch(trees, [index, other], radius)) || [];
  });
  // Clouds that are far apart are not parallel either, which looks like roughness.
  const roughest = 2 * Math.max(LEAST_NOISE_MM, noiseMm);
  return patches.filter(({ roughness, gap }) => roughness <= roughest + 0.05 * Math.abs(gap));
}
