import { DisjointSets } from '../geometry/disjoint-sets.ts';
import type { KdTree } from '../geometry/kd-tree.ts';
import { type Mask, maskWhere } from './mask.ts';

/**
 * The points of every group smaller than `share` of the largest. Groups are kept apart by about `gap`: balls of
 * that radius are laid on the points not yet covered, and balls that share a point are joined.
 */
export function selectIslands(tree: KdTree, gap: number, share: number): Mask {
  const { positions, order } = tree;
  const groups = new DisjointSets(order.length);
  const covered = new Uint8Array(order.length);
  for (const centre of order) {
    if (covered[centre]) continue;
    tree.within(positions[3 * centre], positions[3 * centre + 1], positions[3 * centre + 2], gap, (other, squared) => {
      // Only the ball's core counts as covered, so neighbouring balls overlap well.
      if (squared < 0.16 * gap * gap) covered[other] = 1;
      groups.join(centre, other);
    });
  }
  const sizes = new Uint32Array(order.length);
  let largest = 0;
  for (let i = 0; i < order.length; i++) largest = Math.max(largest, ++sizes[groups.rootOf(i)]);
  return maskWhere(order.length, (i) => sizes[groups.rootOf(i)] < share * largest);
}
