/** Fewer nodes than this would not hold a body still. */
const FEWEST_NODES = 6;
/** As shares of the height: how deep a flat end is taken to be, and how deep the cap of a round one. */
const FLAT_DEPTH = 1e-4;
const CAP_DEPTH = 0.02;

interface MeshNode {
  id: number;
  z: number;
}

function nodesOf(inp: string): MeshNode[] {
  const start = inp.indexOf('\n', inp.search(/^\*NODE/m));
  const lines = inp.slice(start, inp.indexOf('*', start)).trim().split('\n');
  return lines.map((line) => line.split(',').map(Number)).map(([id, , , z]) => ({ id, z }));
}

/** `nodes` are in order from that end. */
function endSet(name: string, nodes: MeshNode[], height: number): string {
  const within = (depth: number): number => nodes.findIndex(({ z }) => Math.abs(z - nodes[0].z) > depth * height);
  const count = within(FLAT_DEPTH) >= FEWEST_NODES ? within(FLAT_DEPTH) : Math.max(FEWEST_NODES, within(CAP_DEPTH));
  const ids = nodes.slice(0, count).map(({ id }, i) => `${id},${i % 10 === 9 ? '\n' : ' '}`);
  return `*NSET,NSET=${name}\n${ids.join('').trim()}\n`;
}

/** Adds the node sets BOTTOM and TOP, the body's ends along z, so that a deck can hold and load it as it is. */
export function withEndSets(inp: string): string {
  const rising = nodesOf(inp).sort((a, b) => a.z - b.z);
  const height = rising[rising.length - 1].z - rising[0].z;
  return inp + endSet('BOTTOM', rising, height) + endSet('TOP', rising.toReversed(), height);
}
