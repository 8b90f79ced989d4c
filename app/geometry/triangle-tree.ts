import type { Mesh } from './mesh.ts';
import { allIndices, selectNth } from './statistics.ts';

const LEAF_SIZE = 4;

/** The closest point on a mesh, through a tree of boxes. Queries allocate nothing and are fastest in spatial order. */
export class TriangleTree {
  /** After `nearest`: the closest point, its shares of the triangle's three corners, and how far it is. */
  readonly foot = new Float64Array(3);
  readonly shares = new Float64Array(3);
  distance = Infinity;
  private readonly order: Uint32Array;
  /** Least xyz, then greatest xyz, per node numbered as in a binary heap. */
  private readonly boxes: Float64Array;
  /** x, y, z, and the squared distance to beat. */
  private readonly query = new Float64Array(4);
  private best = -1;

  constructor(readonly mesh: Pick<Mesh, 'positions' | 'triangles'>) {
    const { positions, triangles } = mesh;
    this.order = allIndices(triangles.length / 3);
    this.boxes = new Float64Array(6 * 2 ** Math.ceil(Math.log2(Math.max(1, this.order.length / LEAF_SIZE)) + 1));
    const centres = new Float64Array(triangles.length);
    for (let corner = 0; corner < triangles.length; corner++) {
      for (let k = 0; k < 3; k++) centres[corner - (corner % 3) + k] += positions[3 * triangles[corner] + k];
    }
    this.split(1, 0, this.order.length, centres);
  }

  /** The closest triangle within `reach`, or -1. */
  nearest(x: number, y: number, z: number, reach = Infinity): number {
    const previous = this.best;
    this.aim(x, y, z, reach);
    if (previous >= 0) this.test(previous, undefined);
    this.search(1, 0, this.order.length, undefined);
    this.distance = this.best < 0 ? Infinity : Math.sqrt(this.query[3]);
    return this.best;
  }

  /** Calls `visit` for every triangle within `radius`, with `foot` and `shares` set for it. */
  within(x: number, y: number, z: number, radius: number, visit: Visitor): void {
    this.aim(x, y, z, radius);
    this.search(1, 0, this.order.length, visit);
  }

  private aim(x: number, y: number, z: number, reach: number): void {
    this.query[0] = x;
    this.query[1] = y;
    this.query[2] = z;
    this.query[3] = reach * reach;
    this.best = -1;
  }

  private split(node: number, start: number, end: number, centres: Float64Array): void {
    const { boxes, order } = this;
    const { positions, triangles } = this.mesh;
    const box = 6 * node;
    if (end - start <= LEAF_SIZE) {
      boxes.fill(Infinity, box, box + 3).fill(-Infinity, box + 3, box + 6);
      for (let i = 3 * start; i < 3 * end; i++) {
        const vertex = 3 * triangles[3 * order[Math.floor(i / 3)] + (i % 3)];
        for (let k = 0; k < 3; k++) {
          boxes[box + k] = Math.min(boxes[box + k], positions[vertex + k]);
          boxes[box + 3 + k] = Math.max(boxes[box + 3 + k], positions[vertex + k]);
        }
      }
      return;
    }
    const middle = (start + end) >>> 1;
    selectNth(order, centres, 3, widestAxis(centres, order, start, end), start, end - 1, middle);
    this.split(2 * node, start, middle, centres);
    this.split(2 * node + 1, middle, end, centres);
    for (let k = 0; k < 3; k++) {
      boxes[box + k] = Math.min(boxes[2 * box + k], boxes[2 * box + 6 + k]);
      boxes[box + 3 + k] = Math.max(boxes[2 * box + 3 + k], boxes[2 * box + 9 + k]);
    }
  }

  private squaredGap(node: number): number {
    const { boxes, query } = this;
    let squared = 0;
    for (let k = 0; k < 3; k++) {
      const below = boxes[6 * node + k] - query[k];
      const above = query[k] - boxes[6 * node + 3 + k];
      if (below > 0) squared += below * below;
      else if (above > 0) squared += above * above;
    }
    return squared;
  }

  private search(node: number, start: number, end: number, visit: Visitor | undefined): void {
    if (end - start <= LEAF_SIZE) {
      for (let i = start; i < end; i++) this.test(this.order[i], visit);
      return;
    }
    const middle = (start + end) >>> 1;
    const left = this.squaredGap(2 * node);
    const right = this.squaredGap(2 * node + 1);
    if (left <= right && left < this.query[3]) this.search(2 * node, start, middle, visit);
    if (right < this.query[3]) this.search(2 * node + 1, middle, end, visit);
    if (left > right && left < this.query[3]) this.search(2 * node, start, middle, visit);
  }

  /** The foot is a + s · (b − a) + t · (c − a): in the plane if that is inside, else on the nearest edge. */
  private test(triangle: number, visit: Visitor | undefined): void {
    const { positions, triangles } = this.mesh;
    const { query, foot, shares } = this;
    const a = 3 * triangles[3 * triangle];
    const b = 3 * triangles[3 * triangle + 1];
    const c = 3 * triangles[3 * triangle + 2];
    let [bb, bc, cc, bp, cp] = [0, 0, 0, 0, 0];
    for (let k = 0; k < 3; k++) {
      const toB = positions[b + k] - positions[a + k];
      const toC = positions[c + k] - positions[a + k];
      const toPoint = query[k] - positions[a + k];
      bb += toB * toB;
      bc += toB * toC;
      cc += toC * toC;
      bp += toB * toPoint;
      cp += toC * toPoint;
    }
    const area = bb * cc - bc * bc;
    let s = (cc * bp - bc * cp) / area;
    let t = (bb * cp - bc * bp) / area;
    if (!(s >= 0 && t >= 0 && s + t <= 1 && area > 1e-14 * bb * cc)) {
      const onB = unitShare(bp, bb);
      const onC = unitShare(cp, cc);
      const across = unitShare(cp - bp - bc + bb, bb - 2 * bc + cc);
      const costB = onB * (onB * bb - 2 * bp);
      const costC = onC * (onC * cc - 2 * cp);
      const costAcross = bb - 2 * bp + across * (across * (bb - 2 * bc + cc) - 2 * (cp - bp - bc + bb));
      const onFarEdge = costAcross < costB && costAcross < costC;
      s = onFarEdge ? 1 - across : costB <= costC ? onB : 0;
      t = onFarEdge ? across : costB <= costC ? 0 : onC;
    }
    let squared = 0;
    for (let k = 0; k < 3; k++) {
      const gap = (1 - s - t) * positions[a + k] + s * positions[b + k] + t * positions[c + k] - query[k];
      squared += gap * gap;
    }
    if (!(squared < query[3])) return;
    for (let k = 0; k < 3; k++) foot[k] = (1 - s - t) * positions[a + k] + s * positions[b + k] + t * positions[c + k];
    shares[0] = 1 - s - t;
    shares[1] = s;
    shares[2] = t;
    this.best = triangle;
    if (visit) visit(triangle, squared);
    else query[3] = squared;
  }
}

type Visitor = (triangle: number, squaredDistance: number) => void;

const unitShare = (part: number, whole: number): number => (part <= 0 ? 0 : part >= whole ? 1 : part / whole);

function widestAxis(centres: Float64Array, order: Uint32Array, start: number, end: number): number {
  const widths = [0, 1, 2].map((axis) => {
    let [low, high] = [Infinity, -Infinity];
    for (let i = start; i < end; i += 1 + ((end - start) >>> 5)) {
      low = Math.min(low, centres[3 * order[i] + axis]);
      high = Math.max(high, centres[3 * order[i] + axis]);
    }
    return high - low;
  });
  return widths.indexOf(Math.max(...widths));
}
