// A scan with no calibrated disk has neither a floor nor a scale until its cloud supplies them.
import { boundsOf, countOf, filterPoints, indicesWhere, type PointCloud } from '../geometry/cloud.ts';
import { mean, median, rms } from '../geometry/statistics.ts';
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

/** The mean squared distance from their middle of the points between two heights, across the axis. */
function squaredRadius(positions: Float64Array, low: number, high: number): number {
  const ring = indicesWhere(positions.length / 3, (i) => positions[3 * i + 2] >= low && positions[3 * i + 2] < high);
  const variances = [0, 1].map((axis) => {
    const values = Float64Array.from(ring, (i) => positions[3 * i + axis]);
    return rms(values) ** 2 - mean(values) ** 2;
  });
  return variances[0] + variances[1];
}

/**
 * A round underside curves out of sight before it meets the disk. If the cloud's lowest part is closing like a ball,
 * this is how much further down it closes; for steep sides, which stand on a flat base, it is zero.
 */
function unseenDepth(positions: Float64Array, lowest: number, height: number): number {
  const band = 0.03 * height;
  const [lower, upper] = [1, 2].map((k) => squaredRadius(positions, lowest + k * band, lowest + (k + 1) * band));
  // On a ball, the squared radius at the height h is h · (diameter - h).
  const diameter = Math.sqrt(((upper - lower) / band + band) ** 2 + 4 * lower);
  const depth = (diameter - (upper - lower) / band - band) / 2 - 1.5 * band;
  return depth > 0 && depth < 0.3 * Math.sqrt(lower) ? depth : 0;
}

/** A patterned disk turns with the object and is measured with it: a wide, level sheet at the bottom. */
function withoutDisk(cloud: PointCloud, thickness: number): { cloud: PointCloud; floor: number } {
  const { positions, normals } = cloud;
  const { min, max } = boundsOf(positions);
  const low = min[2] + 0.1 * (max[2] - min[2]) + 3 * thickness;
  const level = indicesWhere(countOf(cloud), (i) => positions[3 * i + 2] < low && (normals?.[3 * i + 2] ?? 0) > 0.95);
  if (level.length < 0.1 * countOf(cloud))
    return { cloud, floor: min[2] - unseenDepth(positions, min[2], max[2] - min[2]) };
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
