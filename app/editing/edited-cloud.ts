import { type Box, countOf, indicesWhere, type PointCloud } from '../geometry/cloud.ts';
import type { Step } from './history.ts';
import { countMask, type Mask, unpackMask } from './mask.ts';
import { placeCloud, samePlacement } from './placement.ts';

/** A cloud as one step of its history has it. */
export interface EditedCloud {
  step: Step;
  /** Every original point, placed. */
  cloud: PointCloud;
  removed: Mask;
  /** The indices of the others, and the box round them. */
  kept: Uint32Array;
  bounds: Box;
  selected: Mask;
  selectedCount: number;
}

function boundsAt(positions: Float64Array, indices: Uint32Array): Box {
  const box: Box = { min: [Infinity, Infinity, Infinity], max: [-Infinity, -Infinity, -Infinity] };
  for (const i of indices) {
    for (let axis = 0; axis < 3; axis++) {
      box.min[axis] = Math.min(box.min[axis], positions[3 * i + axis]);
      box.max[axis] = Math.max(box.max[axis], positions[3 * i + axis]);
    }
  }
  return box;
}

/** Whatever is as in `before` is shared with it, so a viewer can tell by identity what changed. */
export function editedCloud(original: PointCloud, step: Step, before?: EditedCloud): EditedCloud {
  const count = countOf(original);
  const unmoved = before && samePlacement(before.step.placement, step.placement);
  const sameKept = before?.step.removed === step.removed;
  const cloud = unmoved ? before.cloud : placeCloud(step.placement, original);
  const removed = sameKept ? before.removed : unpackMask(step.removed, count);
  const kept = sameKept ? before.kept : indicesWhere(count, (i) => removed[i] === 0);
  const bounds = unmoved && sameKept ? before.bounds : boundsAt(cloud.positions, kept);
  const selected = before?.step.selected === step.selected ? before.selected : unpackMask(step.selected, count);
  return { step, cloud, removed, kept, bounds, selected, selectedCount: countMask(selected) };
}

/** The inverse of `gather`: each value goes to its index in `into`. */
export function scatter<Column extends Uint8Array | Float32Array>(
  values: Column,
  indices: Uint32Array,
  into: Column,
): Column {
  for (let k = 0; k < indices.length; k++) into[indices[k]] = values[k];
  return into;
}
