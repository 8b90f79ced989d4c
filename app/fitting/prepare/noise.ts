import type { KdTree } from '../../geometry/kd-tree.ts';
import { NormalEquations } from '../../geometry/least-squares.ts';
import { principalAxes } from '../../geometry/principal-axes.ts';
import { sampleIndices } from '../../geometry/random.ts';
import { median, quantile } from '../../geometry/statistics.ts';
import { dot, subtract, vec3At } from '../../geometry/vec3.ts';

export interface Noise {
  /** The scatter of neighbouring points about their surface, one standard deviation. */
  fineMm: number;
  /** The same over patches ten times the area. It is larger where neighbours share their error, as in photo clouds. */
  broadMm: number;
}

/** The deviation of the `count` points nearest to point `index` from a polynomial height field of this degree. */
function localScatter(tree: KdTree, index: number, count: number, degree: number): number {
  const found = tree.kNearest(...vec3At(tree.positions, index), count);
  const { centroid, axes } = principalAxes(tree.positions, tree.found, found);
  const radius = Math.sqrt(tree.squaredDistances[found - 1]);
  const row = new Float64Array(((degree + 1) * (degree + 2)) / 2);
  const equations = new NormalEquations(row.length);
  let squares = 0;
  for (let k = 0; k < found; k++) {
    const offset = subtract(vec3At(tree.positions, tree.found[k]), centroid);
    const [x, y, height] = [dot(offset, axes[0]) / radius, dot(offset, axes[1]) / radius, dot(offset, axes[2])];
    for (let a = 0, term = 0, power = 1; a <= degree; a++, power *= x) {
      for (let b = 0, value = power; a + b <= degree; b++, value *= y) row[term++] = value;
    }
    equations.add(row, height);
    squares += height * height;
  }
  const explained = equations.solve(1e-12)?.reduce((sum, value, k) => sum + value * equations.right[k], 0) ?? 0;
  return Math.sqrt(Math.max(0, squares - explained) / Math.max(1, found - row.length));
}

export function estimateNoise(tree: KdTree): Noise {
  const count = tree.positions.length / 3;
  const scatters = (places: number, neighbours: number, degree: number): number[] =>
    Array.from(sampleIndices(count, places), (index) => localScatter(tree, index, neighbours, degree));
  // The median of a deviation with 14 degrees of freedom is 0.976 of the true one.
  const fineMm = median(scatters(800, 20, 2)) / 0.976;
  // A low quantile, because many broad patches straddle an edge or a detail of the shape itself.
  const broadMm = count < 2000 ? fineMm : quantile(scatters(150, 200, 4), 0.35);
  return { fineMm, broadMm: Math.max(fineMm, broadMm) };
}

/**
 * A little above the noise, which no model can beat, and never absurdly fine for the object's size. `knownMm` is error
 * that whole regions share, so it needs more room: it does not average out within one.
 */
export function defaultTolerance({ fineMm, broadMm }: Noise, sizeMm: number, knownMm = 0): number {
  return Number(Math.max(1.3 * Math.min(broadMm, 3 * fineMm), 2 * knownMm, 1.5e-4 * sizeMm).toPrecision(2));
}
