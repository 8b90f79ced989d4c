import { KdTree } from '../geometry/kd-tree.ts';
import { pointSpacing } from '../geometry/normals.ts';
import { principalAxes } from '../geometry/principal-axes.ts';

const NEIGHBOURS = 14;

/** A cloud at one level of detail, as something to align to. Its normals are found as they are needed. */
export class Patch {
  readonly tree: KdTree;
  readonly count: number;
  readonly spacing: number;
  /** Unit xyz per point, valid once `normalAt` has been asked for it. */
  readonly normals: Float32Array;
  private readonly known: Uint8Array;

  /** `side` gives a vector on the outer side of each point, where the side is known. */
  constructor(
    readonly positions: Float64Array,
    private readonly side?: (index: number) => ArrayLike<number>,
  ) {
    this.tree = new KdTree(positions);
    this.count = positions.length / 3;
    this.spacing = pointSpacing(this.tree);
    this.normals = new Float32Array(positions.length);
    this.known = new Uint8Array(this.count);
  }

  /** Where the point's normal is in `normals`. */
  normalAt(index: number): number {
    const at = 3 * index;
    if (this.known[index]) return at;
    const { positions, tree } = this;
    const found = tree.kNearest(positions[at], positions[at + 1], positions[at + 2], NEIGHBOURS);
    const normal = principalAxes(positions, tree.found, found).axes[2];
    const side = this.side?.(index) ?? normal;
    const sign = normal[0] * side[0] + normal[1] * side[1] + normal[2] * side[2] < 0 ? -1 : 1;
    for (let k = 0; k < 3; k++) this.normals[at + k] = sign * normal[k];
    this.known[index] = 1;
    return at;
  }

  get oriented(): boolean {
    return this.side !== undefined;
  }
}
