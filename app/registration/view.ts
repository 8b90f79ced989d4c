import { estimateNoise } from '../fitting/prepare/noise.ts';
import { boundsOf, countOf, gather, indicesWhere, type PointCloud, selectPoints } from '../geometry/cloud.ts';
import { KdTree } from '../geometry/kd-tree.ts';
import { estimateNormals } from '../geometry/normals.ts';
import { principalAxes } from '../geometry/principal-axes.ts';
import { sampleIndices } from '../geometry/random.ts';
import { median } from '../geometry/statistics.ts';
import { distance, type Vec3, vec3At } from '../geometry/vec3.ts';
import { indexVoxels } from '../geometry/voxel-index.ts';
import { orientNormals } from './orient-normals.ts';
import { Patch } from './patch.ts';

const MOST_POINTS = 150_000;
const COARSE_POINTS = 450;
/** A coarse voxel is this many medium ones across. */
const LEVEL_RATIO = 3.5;

/** A cloud made ready for registration, at three levels of detail, with outward normals. */
export interface View {
  coarse: Patch;
  medium: Patch;
  fine: Patch;
  /** Of the points of `fine`. */
  colours?: Uint8Array;
  centre: Vec3;
  /** The RMS distance of the surface from its centre. */
  radius: number;
  noiseMm: number;
}

/** The mean of each voxel, less the nearly empty ones, which hold strays or the ragged rim. */
export function voxelMeans(positions: Float64Array, side: number): Float64Array {
  const { voxelOf, sizes } = indexVoxels(positions, side);
  const means = new Float64Array(3 * sizes.length);
  for (let i = 0; i < positions.length; i++) {
    const voxel = voxelOf[Math.floor(i / 3)];
    means[3 * voxel + (i % 3)] += positions[i] / sizes[voxel];
  }
  const least =
    0.12 *
    median(
      gather(Float64Array.from(sizes), 1, gather(Float64Array.from(voxelOf), 1, sampleIndices(voxelOf.length, 999))),
    );
  return gather(
    means,
    3,
    indicesWhere(sizes.length, (voxel) => sizes[voxel] >= least),
  );
}

/** The side of the voxels that leave about `wanted` points. */
export function voxelSideFor(positions: Float64Array, wanted: number = COARSE_POINTS): number {
  const sample = gather(positions, 3, sampleIndices(positions.length / 3, 40 * wanted));
  const { min, max } = boundsOf(sample);
  const reachable = Math.min(wanted, sample.length / 9);
  let side = distance(min, max) / Math.sqrt(reachable);
  for (let round = 0; round < 4; round++) side *= Math.sqrt(voxelMeans(sample, side).length / 3 / reachable);
  return side;
}

/** Views that are to meet must share `coarseSide`. With `insideOut`, the hollow side is taken for the outer one. */
export function prepareView(whole: PointCloud, coarseSide: number, insideOut = false): View {
  const cloud = selectPoints(whole, sampleIndices(countOf(whole), MOST_POINTS));
  const thinned = new KdTree(voxelMeans(cloud.positions, coarseSide / LEVEL_RATIO));
  const sides = estimateNormals(thinned, 12);
  orientNormals(thinned, sides);
  const outward = insideOut ? sides.map((value) => -value) : sides;
  const patchOf = (positions: Float64Array): Patch =>
    new Patch(positions, (i) => vec3At(outward, thinned.nearest(...vec3At(positions, i))));
  const fine = patchOf(cloud.positions);
  const { centroid, variances } = principalAxes(thinned.positions);
  return {
    coarse: patchOf(voxelMeans(cloud.positions, coarseSide)),
    medium: patchOf(thinned.positions),
    fine,
    colours: cloud.colours,
    centre: centroid,
    radius: Math.sqrt(variances[0] + variances[1] + variances[2]),
    noiseMm: estimateNoise(fine.tree).broadMm,
  };
}
