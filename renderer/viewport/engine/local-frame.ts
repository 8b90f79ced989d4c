import { type Box, boundsOf } from '../../../app/geometry/cloud.ts';
import { sampleIndices } from '../../../app/geometry/random.ts';
import { quantile } from '../../../app/geometry/statistics.ts';
import type { Vec3 } from '../../../app/geometry/vec3.ts';

/** The graphics card has only floats, so each object is sent relative to an origin of its own. */
export function relativeTo(origin: Vec3, positions: ArrayLike<number>): Float32Array {
  const local = new Float32Array(positions.length);
  for (let i = 0; i < local.length; i += 3) {
    local[i] = positions[i] - origin[0];
    local[i + 1] = positions[i + 1] - origin[1];
    local[i + 2] = positions[i + 2] - origin[2];
  }
  return local;
}

/** The box around the bulk of the points at `indices`: a few far strays do not shrink the picture. */
export function bulkOf(positions: Float64Array, indices?: Uint32Array): Box {
  const sample = sampleIndices(indices?.length ?? positions.length / 3, 20_000).map((i) => indices?.[i] ?? i);
  const box: Box = { min: [0, 0, 0], max: [0, 0, 0] };
  for (let axis = 0; axis < 3 && sample.length > 0; axis++) {
    const values = Float64Array.from(sample, (i) => positions[3 * i + axis]);
    box.min[axis] = quantile(values, 0.002);
    box.max[axis] = quantile(values, 0.998);
  }
  return box;
}

export function joinBoxes(boxes: (Box | undefined)[]): Box | undefined {
  const corners = boxes.flatMap((box) => (box ? [...box.min, ...box.max] : []));
  return corners.length > 0 ? boundsOf(corners) : undefined;
}
