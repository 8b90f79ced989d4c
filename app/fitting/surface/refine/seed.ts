import { KdTree } from '../../../geometry/kd-tree.ts';
import { clamp } from '../../../geometry/statistics.ts';
import { indexVoxels } from '../../../geometry/voxel-index.ts';
import { diagonalOf } from '../../prepare/prepare-cloud.ts';
import { evaluatorOf, type Net, sampleGrid, sizeOf, subdivide } from '../net.ts';
import { FIELD, RECORD } from '../solve/layout.ts';
import type { PointSet } from '../solve/point-set.ts';

/** A function that gives a point the parameters of the nearest of many samples of the net, if that is within reach. */
function seeder(points: PointSet, net: Net): (point: number, reach?: number) => void {
  const parts = clamp(Math.ceil(Math.sqrt(25_000 / sizeOf(net))), 1, 60);
  const middles = (breaks: number[]): number[] => subdivide(breaks, 2 * parts).filter((_, k) => k % 2);
  const [us, vs] = [middles(net.breaksU), middles(net.breaksV)];
  const tree = new KdTree(sampleGrid(evaluatorOf(net), us, vs));
  const { positions } = points.cloud;
  return (point, reach) => {
    const nearest = tree.nearest(positions[3 * point], positions[3 * point + 1], positions[3 * point + 2], reach);
    if (nearest >= 0) points.place(point, us[Math.floor(nearest / vs.length)], vs[nearest % vs.length]);
  };
}

/** Starting parameters for projection. In a large cloud, the points of one small voxel share a search. */
export function seedAll(points: PointSet, net: Net): void {
  const seed = seeder(points, net);
  const { count, records, cloud } = points;
  const voxels = count > 100_000 ? indexVoxels(cloud.positions, diagonalOf(cloud.positions) / 250) : undefined;
  for (let point = 0; point < count; point++) {
    const leader = voxels ? voxels.first[voxels.voxelOf[point]] : point;
    if (leader === point) seed(point);
    else points.place(point, records[RECORD * leader + FIELD.u], records[RECORD * leader + FIELD.v]);
  }
}

/** Projection is local, so a far point may have been left on a sheet that is no longer its nearest. */
export function reseedFar(points: PointSet, net: Net, farMm: number): void {
  let seed: ReturnType<typeof seeder> | undefined;
  for (let point = 0; point < points.count; point++) {
    const away = Math.abs(points.records[RECORD * point + FIELD.distance]);
    if (away <= farMm) continue;
    seed ??= seeder(points, net);
    seed(point, away);
  }
}
