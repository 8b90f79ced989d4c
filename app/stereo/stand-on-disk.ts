// A scan with no calibrated disk has neither a floor nor a scale until its cloud supplies them.
import { boundsOf, countOf, filterPoints, indicesWhere, type PointCloud } from '../geometry/cloud.ts';
import { median } from '../geometry/statistics.ts';
import type { ReconstructOptions } from '../scan/reconstruction.ts';

export const ASSUMED_LENGTH = { of: 'height', mm: 100 } as const;

/** The widest that the cloud is, across the axis. */
function widthOf(positions: Float64Array): number {
  let widest = 0;
  for (let angle = 0; angle < Math.PI; angle += Math.PI / 90) {
    const [x, y] = [Math.cos(angle), Math.sin(angle)];
    let low = Infinity;
    let high = -Infinity;
    for (let i = 0; i < positions.length; i += 3) {
      const along = x * positions[i] + y * positions[i + 1];
      low = Math.min(low, along);
      high = Math.max(high, along);
    }
    widest = Math.max(widest, high - low);
  }
  return widest;
}

/** A patterned disk turns with the object and is measured with it: a wide, level sheet at the bottom. */
function withoutDisk(cloud: PointCloud, thickness: number): { cloud: PointCloud; floor: number } {
  const { positions, normals } = cloud;
  const { min, max } = boundsOf(positions);
  const low = min[2] + 0.1 * (max[2] - min[2]) + 3 * thickness;
  const level = indicesWhere(countOf(cloud), (i) => positions[3 * i + 2] < low && (normals?.[3 * i + 2] ?? 0) > 0.95);
  if (level.length < 0.1 * countOf(cloud)) return { cloud, floor: min[2] };
  const floor = median(Float64Array.from(level, (i) => positions[3 * i + 2]));
  return { cloud: filterPoints(cloud, (i) => positions[3 * i + 2] > floor + thickness), floor };
}

/** Stands the cloud on z = 0 and gives it the known length. `footprint` is the size of a pixel in its present units. */
export function standOnDisk(
  measured: PointCloud,
  footprint: number,
  known: NonNullable<ReconstructOptions['knownLength']>,
): { cloud: PointCloud; scale: number } {
  const { cloud, floor } = withoutDisk(measured, 4 * footprint);
  const scale = known.mm / (known.of === 'width' ? widthOf(cloud.positions) : boundsOf(cloud.positions).max[2] - floor);
  const positions = cloud.positions.map((value, k) => scale * (k % 3 === 2 ? value - floor : value));
  return { cloud: { ...cloud, positions }, scale };
}
