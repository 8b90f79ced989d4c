import type { Mesh } from '../../../geometry/mesh.ts';
import { clamp } from '../../../geometry/statistics.ts';
import { cross, dot, length, subtract, vec3At } from '../../../geometry/vec3.ts';
import { groupByKeys } from '../../../geometry/voxel-index.ts';
import { arcLengths, isoLoops, resampleLoop } from '../iso-loops.ts';
import { furthestOf, pathLengths } from './graph.ts';

const RINGS = 128;
export const RING_POINTS = 128;

/** A closed surface as rings of `RING_POINTS` points from one pole to the other. */
export interface RingGrid {
  points: Float64Array;
  /** Per ring, 0 to 1, by distance travelled. */
  us: number[];
  lengthMm: number;
  girthMm: number;
}

/** Each edge with its cotangent weight. All are positive, so that heat has no peak between the poles. */
function conductances({ positions, triangles }: Mesh): { from: Uint32Array; to: Uint32Array; stiffness: Float64Array } {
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
    from: first.map((corner) => ends[2 * corner]),
    to: first.map((corner) => ends[2 * corner + 1]),
    stiffness: sums.map((sum) => clamp(sum, 0.02, 15)),
  };
}

/** The steady temperature when heat flows over the mesh from `source` to `sink`, by conjugate gradients. */
function heatBetween(mesh: Mesh, source: number, sink: number): Float64Array {
  const { from, to, stiffness } = conductances(mesh);
  const count = mesh.positions.length / 3;
  const [heat, residual, direction, image, diagonal] = [0, 1, 2, 3, 4].map(() => new Float64Array(count));
  for (let edge = 0; edge < from.length; edge++) {
    diagonal[from[edge]] += stiffness[edge];
    diagonal[to[edge]] += stiffness[edge];
  }
  [residual[source], residual[sink]] = [1, -1];
  for (let iteration = 0, before = Infinity; iteration < 3000; iteration++) {
    let remaining = 0;
    for (let i = 0; i < count; i++) remaining += (residual[i] * residual[i]) / diagonal[i];
    if (remaining < 1e-8) break;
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

function squaredGap(a: Float64Array, b: Float64Array, shift: number): number {
  let sum = 0;
  for (let k = 0; k < a.length; k++) sum += (a[k] - b[(k + 3 * shift) % b.length]) ** 2;
  return sum / RING_POINTS;
}

/** The loop in equal steps, started where it twists least against the ring before. */
function alignedRing(loop: number[], previous: Float64Array): Float64Array {
  const ring = resampleLoop(loop, 3, RING_POINTS);
  const gaps = Array.from({ length: RING_POINTS }, (_, shift) => squaredGap(previous, ring, shift));
  const best = gaps.indexOf(Math.min(...gaps));
  const [before, after] = [gaps.at(best - 1) as number, gaps[(best + 1) % RING_POINTS]];
  const between = (before - after) / (2 * (before + after - 2 * gaps[best]) || 1);
  return resampleLoop(loop, 3, RING_POINTS, best + clamp(between, -0.5, 0.5));
}

/**
 * Rings a mesh that has no handles with the isotherms between its two furthest points. Each isotherm is one loop
 * however the shape bends or dips, so nothing here asks it to be star-shaped. Su × Sv faces as the mesh does.
 */
export function ringGrid(mesh: Mesh): RingGrid {
  const { positions, triangles } = mesh;
  const neighbours = Array.from({ length: positions.length / 3 }, (): number[] => []);
  for (let corner = 0; corner < triangles.length; corner++) {
    neighbours[triangles[corner]].push(triangles[corner - (corner % 3) + ((corner + 1) % 3)]);
  }
  const opposite = (vertex: number): number => furthestOf(pathLengths(positions, neighbours, vertex));
  const sink = opposite(opposite(0));
  const source = opposite(sink);
  const heat = heatBetween(mesh, source, sink);
  const levels = heat.toSorted().reverse();
  const poleRing = (vertex: number): Float64Array =>
    Float64Array.from({ length: 3 * RING_POINTS }, (_, k) => positions[3 * vertex + (k % 3)]);
  const rings = [poleRing(source)];
  let girthMm = 0;
  for (let k = 1, taken = 0; k < RINGS; k++) {
    const rank = Math.round((levels.length * (1 - Math.cos((Math.PI * k) / RINGS))) / 2);
    if (rank < taken + 8 || rank > levels.length - 8) continue;
    taken = rank;
    const loops = isoLoops(
      triangles,
      heat,
      (levels[rank - 1] + levels[rank]) / 2,
      (vertex, axis) => positions[3 * vertex + axis],
      3,
    );
    const loop = loops.reduce((a, b) => (b.length > a.length ? b : a));
    girthMm = Math.max(girthMm, arcLengths(loop, 3).at(-1) as number);
    rings.push(alignedRing(loop, rings[rings.length - 1]));
  }
  rings.push(poleRing(sink));
  let lengthMm = 0;
  const travelled = rings.map((ring, k) => {
    if (k > 0) lengthMm += Math.sqrt(squaredGap(ring, rings[k - 1], 0));
    return lengthMm;
  });
  return {
    points: Float64Array.from(rings.flatMap((ring) => [...ring])),
    us: travelled.map((mm) => mm / lengthMm),
    lengthMm,
    girthMm,
  };
}
