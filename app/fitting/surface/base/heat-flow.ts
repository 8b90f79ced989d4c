import type { Mesh } from '../../../geometry/mesh.ts';
import { clamp } from '../../../geometry/statistics.ts';
import { cross, dot, length, subtract, vec3At } from '../../../geometry/vec3.ts';
import { groupByKeys } from '../../../geometry/voxel-index.ts';
import { furthestOf, pathLengths } from './graph.ts';

/** One unit of heat flowing between two poles: isotherms and flow lines cross squarely, as parallels and meridians do. */
export interface HeatFlow {
  source: number;
  sink: number;
  /** Per vertex. */
  heat: Float64Array;
  /** The flow line through the middle of an edge, in [0, 1): the heat that passes between it and a fixed one. */
  lineAt(a: number, b: number): number;
}

interface Edges {
  /** Per triangle corner, the edge opposite. */
  edgeOf: Uint32Array;
  from: Uint32Array;
  to: Uint32Array;
  stiffness: Float64Array;
}

/** Each edge with its cotangent weight. All are positive, so that heat has no peak between the poles. */
function conductances({ positions, triangles }: Mesh): Edges {
  const ends = new Int32Array(2 * triangles.length);
  const cotangents = new Float64Array(triangles.length);
  for (let corner = 0; corner < triangles.length; corner++) {
    const first = corner - (corner % 3);
    const [a, b] = [triangles[first + ((corner + 1) % 3)], triangles[first + ((corner + 2) % 3)]];
    const apex = vec3At(positions, triangles[corner]);
    const [toA, toB] = [subtract(vec3At(positions, a), apex), subtract(vec3At(positions, b), apex)];
    cotangents[corner] = dot(toA, toB) / (length(cross(toA, toB)) || 1);
    ends[2 * corner] = Math.min(a, b);
    ends[2 * corner + 1] = Math.max(a, b);
  }
  const { voxelOf: edgeOf, first } = groupByKeys(ends, 2);
  const sums = new Float64Array(first.length);
  for (let corner = 0; corner < triangles.length; corner++) sums[edgeOf[corner]] += cotangents[corner];
  return {
    edgeOf,
    from: first.map((corner) => ends[2 * corner]),
    to: first.map((corner) => ends[2 * corner + 1]),
    stiffness: sums.map((sum) => clamp(sum, 0.02, 15)),
  };
}

/** The steady temperature when heat flows over the mesh from `source` to `sink`, by conjugate gradients. */
function heatBetween({ from, to, stiffness }: Edges, count: number, source: number, sink: number): Float64Array {
  const [heat, residual, direction, image, diagonal] = [0, 1, 2, 3, 4].map(() => new Float64Array(count));
  for (let edge = 0; edge < from.length; edge++) {
    diagonal[from[edge]] += stiffness[edge];
    diagonal[to[edge]] += stiffness[edge];
  }
  [residual[source], residual[sink]] = [1, -1];
  for (let iteration = 0, before = Infinity; iteration < 3000; iteration++) {
    let remaining = 0;
    for (let i = 0; i < count; i++) remaining += (residual[i] * residual[i]) / diagonal[i];
    if (remaining < 1e-9) break;
    for (let i = 0; i < count; i++) direction[i] = residual[i] / diagonal[i] + (remaining / before) * direction[i];
    image.fill(0);
    let energy = 0;
    for (let edge = 0; edge < from.length; edge++) {
      const drop = direction[from[edge]] - direction[to[edge]];
      const flow = stiffness[edge] * drop;
      image[from[edge]] += flow;
      image[to[edge]] -= flow;
      energy += flow * drop;
    }
    for (let i = 0; i < count; i++) {
      heat[i] += (remaining / energy) * direction[i];
      residual[i] -= (remaining / energy) * image[i];
    }
    before = remaining;
  }
  return heat;
}

/** Walks from triangle to triangle, adding the heat that flows along each edge crossed. */
function flowLines({ triangles }: Mesh, { edgeOf, from, to, stiffness }: Edges, heat: Float64Array): Float64Array {
  const cornerSums = new Uint32Array(from.length);
  for (let corner = 0; corner < triangles.length; corner++) cornerSums[edgeOf[corner]] += corner;
  const atEdges = new Float64Array(from.length);
  const atTriangles = new Float64Array(triangles.length / 3).fill(NaN);
  const queue = [0];
  atTriangles[0] = 0;
  for (const triangle of queue) {
    for (let k = 0; k < 3; k++) {
      const edge = edgeOf[3 * triangle + k];
      const forward = triangles[3 * triangle + ((k + 1) % 3)] === from[edge];
      const flow = (forward ? 1 : -1) * stiffness[edge] * (heat[to[edge]] - heat[from[edge]]);
      atEdges[edge] = atTriangles[triangle] + flow / 2;
      const beyond = Math.floor((cornerSums[edge] - 3 * triangle - k) / 3);
      if (!Number.isNaN(atTriangles[beyond])) continue;
      atTriangles[beyond] = atTriangles[triangle] + flow;
      queue.push(beyond);
    }
  }
  return atEdges.map((line) => line - Math.floor(line));
}

/** Over a closed mesh with no handles, between its two points that are furthest apart along it. */
export function heatFlow(mesh: Mesh): HeatFlow {
  const { positions } = mesh;
  const edges = conductances(mesh);
  const [neighbours, edgesAt] = [0, 1].map(() => Array.from({ length: positions.length / 3 }, (): number[] => []));
  for (let edge = 0; edge < edges.from.length; edge++) {
    neighbours[edges.from[edge]].push(edges.to[edge]);
    neighbours[edges.to[edge]].push(edges.from[edge]);
    edgesAt[edges.from[edge]].push(edge);
    edgesAt[edges.to[edge]].push(edge);
  }
  const opposite = (vertex: number): number => furthestOf(pathLengths(positions, neighbours, vertex));
  const sink = opposite(opposite(0));
  const source = opposite(sink);
  const heat = heatBetween(edges, neighbours.length, source, sink);
  const lines = flowLines(mesh, edges, heat);
  return { source, sink, heat, lineAt: (a, b) => lines[edgesAt[a][neighbours[a].indexOf(b)]] };
}
