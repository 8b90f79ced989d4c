import { allIndices } from './statistics.ts';

/** Union-find over the numbers below `count`. */
export class DisjointSets {
  private readonly parents: Uint32Array;

  constructor(count: number) {
    this.parents = allIndices(count);
  }

  /** The member that stands for the set. */
  rootOf(member: number): number {
    const { parents } = this;
    let at = member;
    while (parents[at] !== at) {
      parents[at] = parents[parents[at]];
      at = parents[at];
    }
    return at;
  }

  /** False when the two were in one set already. */
  join(a: number, b: number): boolean {
    const first = this.rootOf(a);
    const second = this.rootOf(b);
    this.parents[second] = first;
    return first !== second;
  }
}
