import { gather } from '../../../geometry/cloud.ts';
import { KdTree } from '../../../geometry/kd-tree.ts';
import { principalAxes } from '../../../geometry/principal-axes.ts';
import { median } from '../../../geometry/statistics.ts';
import { addScaled, dot, subtract, type Vec3, vec3At } from '../../../geometry/vec3.ts';
import { indexVoxels } from '../../../geometry/voxel-index.ts';
import { diagonalOf, samplePositions } from '../../prepare/prepare-cloud.ts';

const SITES = 4000;

/** A cloud as a few thousand evenly spread discs, which is enough to tell its overall shape. */
export interface Survey {
  /** The usual distance between sites. */
  side: number;
  /** Over the sites' positions. */
  tree: KdTree;
  sites: Vec3[];
  /** Of either sign. */
  normals: Vec3[];
  /** The surface that each site stands for. */
  areas: number[];
}

/** The plane through the fewest neighbours that span one: scan lines and heavy noise both need more. */
function tangentPlane(tree: KdTree, point: Vec3): { site: Vec3; normal: Vec3 } {
  for (let neighbours = 14; ; neighbours *= 3) {
    const found = tree.kNearest(...point, neighbours);
    const { centroid, axes, variances } = principalAxes(tree.positions, tree.found, found);
    const spansPlane = variances[1] > 0.1 * variances[0] && variances[2] < 0.15 * variances[1];
    if (spansPlane || neighbours > 100 || 30 * neighbours > tree.order.length) {
      return { site: addScaled(point, axes[2], dot(subtract(centroid, point), axes[2])), normal: axes[2] };
    }
  }
}

function discsOf(planes: { site: Vec3; normal: Vec3 }[], side: number): Survey {
  const sites = planes.map((plane) => plane.site);
  const tree = new KdTree(Float64Array.from(sites.flat()));
  const areas = sites.map((site) => {
    const found = tree.kNearest(...site, 10);
    return Math.min(25 * side * side, (Math.PI * tree.squaredDistances[found - 1]) / (found - 0.5));
  });
  return { side, tree, sites, normals: planes.map((plane) => plane.normal), areas };
}

export function surveyCloud(positions: Float64Array): Survey {
  const sample = samplePositions(positions, 50_000);
  const wanted = Math.min(SITES, sample.length / 3 / 1.5);
  const size = diagonalOf(sample);
  let side = size / 60;
  for (let round = 0; round < 3; round++) {
    side = Math.max(size / 200, side * Math.sqrt(indexVoxels(sample, side).first.length / wanted));
  }
  const dense = new KdTree(sample);
  const thinned = gather(sample, 3, indexVoxels(sample, side).first);
  const planes = Array.from({ length: thinned.length / 3 }, (_, i) => tangentPlane(dense, vec3At(thinned, i)));
  const rough = discsOf(planes, side);
  // A stray that is still here would stand for far more surface than the sites around it.
  const around = neighboursOf(rough, 8).map((others) => median(others.map((j) => rough.areas[j])));
  return discsOf(
    planes.filter((_, i) => rough.areas[i] < 3 * around[i]),
    side,
  );
}

/** Per site, its nearest others. */
export function neighboursOf({ tree, sites }: Survey, count: number): number[][] {
  return sites.map((site) => Array.from(tree.found.subarray(1, tree.kNearest(...site, count + 1))));
}
