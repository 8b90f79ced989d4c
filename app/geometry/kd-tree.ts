import { gather } from './cloud.ts';
import { allIndices, selectNth } from './statistics.ts';

const LEAF_SIZE = 12;

/** Neighbour search over flat xyz positions. Queries allocate nothing; indices refer to the positions as given. */
export class KdTree {
  /** After `nearest` or `kNearest`: the points found, closest first, and their squared distances. */
  found = new Uint32Array(32);
  squaredDistances = new Float64Array(32);
  /** The points in tree order. Querying in this order is kind to the cache. */
  readonly order: Uint32Array;
  private readonly sorted: Float64Array;
  /** Per inner node, numbered as in a binary heap. */
  private readonly axes: Uint8Array;
  private readonly splits: Float64Array;
  private readonly query = new Float64Array(4);
  private wanted = 0;
  private size = 0;

  constructor(readonly positions: Float64Array) {
    this.order = allIndices(positions.length / 3);
    const nodes = 2 ** Math.ceil(Math.log2(Math.max(1, this.order.length / LEAF_SIZE)) + 1);
    this.axes = new Uint8Array(nodes);
    this.splits = new Float64Array(nodes);
    this.split(1, 0, this.order.length);
    this.sorted = gather(positions, 3, this.order);
  }

  /** The closest point within `reach`, or -1. */
  nearest(x: number, y: number, z: number, reach = Infinity): number {
    return this.kNearest(x, y, z, 1, reach) ? this.found[0] : -1;
  }

  /** Fills `found` and `squaredDistances` with up to `k` points within `reach`, and returns how many. */
  kNearest(x: number, y: number, z: number, k: number, reach = Infinity): number {
    if (k > this.found.length) {
      this.found = new Uint32Array(k);
      this.squaredDistances = new Float64Array(k);
    }
    this.query[0] = x;
    this.query[1] = y;
    this.query[2] = z;
    this.query[3] = reach * reach;
    this.wanted = k;
    this.size = 0;
    this.search(1, 0, this.order.length, undefined);
    return this.size;
  }

  /** Calls `visit` for every point within `radius`, in no order. `visit` must not query this tree. */
  within(x: number, y: number, z: number, radius: number, visit: Visitor): void {
    this.query[0] = x;
    this.query[1] = y;
    this.query[2] = z;
    this.query[3] = radius * radius;
    this.search(1, 0, this.order.length, visit);
  }

  private split(node: number, start: number, end: number): void {
    if (end - start <= LEAF_SIZE) return;
    const axis = this.widestAxis(start, end);
    const middle = (start + end) >>> 1;
    selectNth(this.order, this.positions, 3, axis, start, end - 1, middle);
    this.axes[node] = axis;
    this.splits[node] = this.positions[3 * this.order[middle] + axis];
    this.split(2 * node, start, middle);
    this.split(2 * node + 1, middle, end);
  }

  private widestAxis(start: number, end: number): number {
    const step = 1 + ((end - start) >>> 5);
    let widest = 0;
    let width = -1;
    for (let axis = 0; axis < 3; axis++) {
      let low = Infinity;
      let high = -Infinity;
      for (let i = start; i < end; i += step) {
        const value = this.positions[3 * this.order[i] + axis];
        if (value < low) low = value;
        if (value > high) high = value;
      }
      if (high - low > width) {
        width = high - low;
        widest = axis;
      }
    }
    return widest;
  }

  private search(node: number, start: number, end: number, visit: Visitor | undefined): void {
    const { query, sorted } = this;
    if (end - start <= LEAF_SIZE) {
      for (let i = start; i < end; i++) {
        const dx = sorted[3 * i] - query[0];
        const dy = sorted[3 * i + 1] - query[1];
        const dz = sorted[3 * i + 2] - query[2];
        const squared = dx * dx + dy * dy + dz * dz;
        if (squared >= query[3]) continue;
        if (visit) visit(this.order[i], squared);
        else this.keep(this.order[i], squared);
      }
      return;
    }
    const middle = (start + end) >>> 1;
    const beyond = query[this.axes[node]] - this.splits[node];
    if (beyond < 0) {
      this.search(2 * node, start, middle, visit);
      if (beyond * beyond < query[3]) this.search(2 * node + 1, middle, end, visit);
    } else {
      this.search(2 * node + 1, middle, end, visit);
      if (beyond * beyond < query[3]) this.search(2 * node, start, middle, visit);
    }
  }

  private keep(index: number, squared: number): void {
    const { found, squaredDistances } = this;
    let slot = this.size < this.wanted ? this.size++ : this.size - 1;
    for (; slot > 0 && squaredDistances[slot - 1] > squared; slot--) {
      found[slot] = found[slot - 1];
      squaredDistances[slot] = squaredDistances[slot - 1];
    }
    found[slot] = index;
    squaredDistances[slot] = squared;
    if (this.size === this.wanted) this.query[3] = squaredDistances[this.size - 1];
  }
}

type Visitor = (index: number, squaredDistance: number) => void;
