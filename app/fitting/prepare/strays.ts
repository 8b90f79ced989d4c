import type { KdTree } from '../../geometry/kd-tree.ts';
import { pointSpacing } from '../../geometry/normals.ts';
import { principalAxes } from '../../geometry/principal-axes.ts';
import { median } from '../../geometry/statistics.ts';
import { dot, subtract, type Vec3, vec3At } from '../../geometry/vec3.ts';
import { indexVoxels } from '../../geometry/voxel-index.ts';

const NEIGHBOURS = 12;

/** Sparse is not stray: a point is kept when it lies on the sheet that its neighbours form, however far they are. */
function isStray(tree: KdTree, point: Vec3, spacing: number): boolean {
  const found = tree.kNearest(...point, NEIGHBOURS + 1);
  const radius = Math.sqrt(tree.squaredDistances[found - 1]);
  if (radius < 3 * spacing) return false;
  const others = tree.found.slice(1, found);
  const { centroid, axes, variances } = principalAxes(tree.positions, others);
  const offSheet = Math.abs(dot(subtract(point, centroid), axes[2]));
  const theirRadii = Array.from(others, (other) => {
    const count = tree.kNearest(...vec3At(tree.positions, other), NEIGHBOURS + 1);
    return Math.sqrt(tree.squaredDistances[count - 1]);
  });
  const loneliness = radius / median(theirRadii);
  if (loneliness > 4 || (loneliness > 1.5 && offSheet > 0.6 * radius)) return true;
  const scattered = variances[2] > 0.08 * variances[0] || offSheet > 0.3 * radius;
  return scattered && radius > 15 * spacing;
}

/** Flags the points that belong to no surface. `sample` holds all the points or an even share of them. */
export function findStrays(positions: Float64Array, sample: KdTree): Uint8Array {
  const strays = new Uint8Array(positions.length / 3);
  if (strays.length < 100) return strays;
  const spacing = pointSpacing(sample);
  const { voxelOf, sizes } = indexVoxels(positions, 4 * spacing);
  // A surface puts some 16 sampled points in a voxel, so only those in nearly empty ones need a closer look.
  const few = (3 * positions.length) / sample.positions.length;
  for (let i = 0; i < strays.length; i++) {
    if (sizes[voxelOf[i]] <= few && isStray(sample, vec3At(positions, i), spacing)) strays[i] = 1;
  }
  return strays;
}
