import { DisjointSets } from '../../geometry/disjoint-sets.ts';
import { polylineLength } from './outline.ts';
import { PointGrid } from './point-grid.ts';
import { apart, minus, wedge } from './point2.ts';
import type { Node } from './thin.ts';

export interface Chain {
  nodes: Node[];
  closed: boolean;
}

interface Link {
  from: number;
  to: number;
  cost: number;
}

/** Nodes this many radii apart may follow one another. */
const REACH = 2.5;

/** The length of a link, made dearer as it crosses the band, so that it does not jump to the other side of a thin wall. */
function costOf(a: Node, b: Node): number {
  const link = minus(b.point, a.point);
  return apart(a.point, b.point) + 1.5 * (Math.abs(wedge(link, a.heading)) + Math.abs(wedge(link, b.heading)));
}

/** Cheapest first. */
function linksOf(nodes: Node[]): Link[] {
  const grid = new PointGrid(Float64Array.from(nodes.flatMap((node) => node.point)));
  const links = nodes.flatMap(({ point, radius }, from) =>
    Array.from(grid.found.subarray(0, grid.within(point[0], point[1], REACH * radius)))
      .filter((to) => nodes[to].radius > radius || (nodes[to].radius === radius && to > from))
      .map((to) => ({ from, to, cost: costOf(nodes[from], nodes[to]) }))
      .filter(({ cost }) => cost < 1.3 * REACH * radius),
  );
  return links.sort((a, b) => a.cost - b.cost);
}

/** A minimum spanning forest, walked from one root at a time. */
class Forest {
  readonly neighbours: number[][];
  /** The links that would close a cycle. */
  readonly spare: Link[][];
  private readonly parents: Int32Array;
  private readonly depths: Float64Array;

  constructor(
    readonly nodes: Node[],
    links: Link[],
  ) {
    const sets = new DisjointSets(nodes.length);
    this.neighbours = nodes.map(() => []);
    this.spare = nodes.map(() => []);
    this.parents = new Int32Array(nodes.length);
    this.depths = new Float64Array(nodes.length);
    for (const link of links) {
      if (sets.join(link.from, link.to)) {
        this.neighbours[link.from].push(link.to);
        this.neighbours[link.to].push(link.from);
      } else this.spare[link.from].push(link);
    }
  }

  /** The nodes of the root's tree, and the one farthest from it. */
  walk(root: number): { members: number[]; farthest: number } {
    const { parents, depths, nodes } = this;
    const members = [root];
    let farthest = root;
    [parents[root], depths[root]] = [-1, 0];
    for (const node of members) {
      if (depths[node] > depths[farthest]) farthest = node;
      for (const next of this.neighbours[node]) {
        if (next === parents[node]) continue;
        parents[next] = node;
        depths[next] = depths[node] + apart(nodes[node].point, nodes[next].point);
        members.push(next);
      }
    }
    return { members, farthest };
  }

  /** Between two nodes of the tree that was walked last. */
  path(from: number, to: number): number[] {
    const [up, down] = [[from], [to]];
    while (from !== to) {
      if (this.depths[from] > this.depths[to]) {
        from = this.parents[from];
        up.push(from);
      } else {
        to = this.parents[to];
        down.push(to);
      }
    }
    return [...up, ...down.reverse().slice(1)];
  }
}

/** The longest cycle that one more link closes, if that is most of the tree; otherwise the tree's longest path. */
function backboneOf(forest: Forest, start: number): { members: number[]; path: number[]; closed: boolean } {
  const end = forest.walk(start).farthest;
  const { members, farthest } = forest.walk(end);
  const longest = forest.path(end, farthest);
  const cycle = members
    .flatMap((member) => forest.spare[member])
    .map((link) => forest.path(link.from, link.to))
    .reduce((best, path) => (path.length > best.length ? path : best), []);
  const lengthOf = (path: number[]): number => polylineLength(path.map((i) => forest.nodes[i].point));
  const closed = cycle.length >= 10 && lengthOf(cycle) >= 0.85 * lengthOf(longest);
  return { members, path: closed ? cycle : longest, closed };
}

/** Puts thinned nodes in order, as open and closed chains. Short spurs are dropped; long branches become chains. */
export function orderNodes(nodes: Node[], branchings = 6): Chain[] {
  if (nodes.length === 0 || branchings < 0) return [];
  const forest = new Forest(nodes, linksOf(nodes));
  const grid = new PointGrid(Float64Array.from(nodes.flatMap((node) => node.point)));
  const seen = new Uint8Array(nodes.length);
  const used = new Uint8Array(nodes.length);
  const chains: Chain[] = [];
  for (let start = 0; start < nodes.length; start++) {
    if (seen[start]) continue;
    const { members, path, closed } = backboneOf(forest, start);
    for (const member of members) seen[member] = 1;
    for (const { point, radius } of path.map((i) => nodes[i])) {
      for (let k = grid.within(point[0], point[1], radius) - 1; k >= 0; k--) used[grid.found[k]] = 1;
    }
    chains.push({ nodes: path.map((i) => nodes[i]), closed });
  }
  const left = nodes.filter((_, i) => !used[i]);
  return [...chains, ...orderNodes(left, branchings - 1).filter((branch) => branch.nodes.length > 4)];
}
