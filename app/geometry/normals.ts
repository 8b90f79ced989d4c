import type { KdTree } from './kd-tree.ts';
import { principalAxes } from './principal-axes.ts';
import { sampleIndices } from './random.ts';
import { median } from './statistics.ts';

/** A unit normal, of either sign, at each of `at`: that of the plane through its nearest points in `tree`. */
export function estimateNormals(tree: KdTree, neighbours = 16, at: Float64Array = tree.positions): Float32Array {
  const normals = new Float32Array(at.length);
  for (let step = 0; step < at.length / 3; step++) {
    const i = 3 * (at === tree.positions ? tree.order[step] : step);
    const count = tree.kNearest(at[i], at[i + 1], at[i + 2], neighbours);
    normals.set(principalAxes(tree.positions, tree.found, count).axes[2], i);
  }
  return normals;
}

/** The side of the square of surface that a typical point has to itself. */
export function pointSpacing(tree: KdTree): number {
  const { positions } = tree;
  const spacings = Array.from(sampleIndices(positions.length / 3, 500), (i) => {
    const count = tree.kNearest(positions[3 * i], positions[3 * i + 1], positions[3 * i + 2], 13);
    return Math.sqrt((Math.PI * tree.squaredDistances[count - 1]) / Math.max(1, count - 1));
  });
  return median(spacings);
}
