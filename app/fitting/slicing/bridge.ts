import type { Point2 } from './contour.ts';
import type { Chain } from './order.ts';
import { polylineLength } from './outline.ts';
import { apart, inner, minus, unit } from './point2.ts';
import type { Node } from './thin.ts';

interface End {
  /** From this end inwards. */
  nodes: Node[];
  heading: Point2;
  other: End;
  partner?: End;
}

const chainLength = (nodes: Node[]): number => polylineLength(nodes.map((node) => node.point));

function endsOf({ nodes }: Chain): End[] {
  const [first, last] = [nodes, nodes.toReversed()].map((inwards) => ({
    nodes: inwards,
    heading: unit(minus(inwards[0].point, inwards[Math.min(3, inwards.length - 1)].point)),
  })) as End[];
  [first.other, last.other] = [last, first];
  return [first, last];
}

/** The width of the gap, made dearer for each end that does not head into it. */
function costOf(a: End, b: End): number {
  const across = unit(minus(b.nodes[0].point, a.nodes[0].point));
  return apart(a.nodes[0].point, b.nodes[0].point) * (2 - (inner(a.heading, across) - inner(b.heading, across)) / 2);
}

/** The nodes from `start` through every chain that is joined on, up to a free end or back to the start. */
function follow(start: End): { nodes: Node[]; last: End; visited: End[] } {
  const visited: End[] = [];
  for (let end: End | undefined = start; end && (end !== start || visited.length === 0); end = end.other.partner) {
    visited.push(end);
  }
  return { nodes: visited.flatMap((end) => end.nodes), last: visited[visited.length - 1].other, visited };
}

/** Joins open chains end to end across gaps of up to `widestGap`, the most plausible first. */
export function bridgeChains(chains: Chain[], widestGap: number): Chain[] {
  const ends = chains.filter((chain) => !chain.closed).flatMap(endsOf);
  const pairs = ends
    .flatMap((a, i) =>
      ends
        .slice(i + 1)
        .filter((b) => apart(a.nodes[0].point, b.nodes[0].point) <= widestGap + a.nodes[0].radius + b.nodes[0].radius)
        .map((b) => ({ a, b, cost: costOf(a, b) })),
    )
    .sort((first, second) => first.cost - second.cost);
  for (const { a, b } of pairs) {
    if (a.partner || b.partner) continue;
    const { nodes, last } = follow(a);
    const tooShortForALoop = nodes.length < 6 || chainLength(nodes) < 3 * apart(a.nodes[0].point, b.nodes[0].point);
    if (last === b && tooShortForALoop) continue;
    [a.partner, b.partner] = [b, a];
  }
  const done = new Set<End>();
  const joined: Chain[] = [];
  for (const start of [...ends.filter((end) => !end.partner), ...ends]) {
    if (done.has(start)) continue;
    const { nodes, visited } = follow(start);
    for (const end of visited) done.add(end).add(end.other);
    joined.push({ nodes, closed: start.partner !== undefined });
  }
  return [...chains.filter((chain) => chain.closed), ...joined];
}
