// The surface as a net of quadrilaterals with one vertex in each cell of the grid that it crosses (Gibson 1998).
import type { KernelMemory } from '../../kernels/kernel.ts';
import { BLOCK, type Volume } from './volume.ts';

/** Each vertex lists this many neighbours, padded with itself, so that loops over them never branch. */
export const LINKS = 6;

export interface Net {
  count: number;
  /** About the distance between neighbours, in mm. */
  spacing: number;
  positions: Float32Array;
  normals: Float32Array;
  /** How well the normals around each vertex agree: 1 where the surface is smooth, 0 where it is crumpled. */
  evenness: Float32Array;
  /** Four vertices each, anticlockwise from outside. */
  quads: Uint32Array;
  neighbours: Uint32Array;
  degrees: Uint8Array;
}

/** A quad for each edge of the grid along which the sign changes; each vertex sums its crossings as x, y, z, count. */
function findCrossings({ values, blocks }: Volume): { quads: number[]; sums: number[] } {
  const [columns, rows, layers] = blocks.map((count) => BLOCK * count);
  const layer = columns * rows;
  const steps = [1, columns, layer];
  const quads: number[] = [];
  const sums: number[] = [];
  // The vertices of the cells in this layer and the one below.
  const vertices = new Int32Array(2 * layer);
  const addQuad = (at: number, axis: number, x: number, y: number, z: number): void => {
    const share = values[at] / (values[at] - values[at + steps[axis]]);
    const first = steps[(axis + (values[at] < 0 ? 1 : 2)) % 3];
    const second = steps[(axis + (values[at] < 0 ? 2 : 1)) % 3];
    for (const cell of [at, at - first, at - first - second, at - second]) {
      const slot = cell % (2 * layer);
      if (vertices[slot] < 0) vertices[slot] = sums.push(0, 0, 0, 0) / 4 - 1;
      const sum = 4 * vertices[slot];
      sums[sum] += x;
      sums[sum + 1] += y;
      sums[sum + 2] += z;
      sums[sum + axis] += share;
      sums[sum + 3]++;
      quads.push(vertices[slot]);
    }
  };
  vertices.fill(-1);
  for (let z = 1; z < layers - 1; z++) {
    vertices.fill(-1, (z % 2) * layer, ((z % 2) + 1) * layer);
    for (let y = 1; y < rows - 1; y++) {
      for (let x = 1, at = z * layer + y * columns + 1; x < columns - 1; x++, at++) {
        const value = values[at];
        if (((value ^ values[at + 1]) | (value ^ values[at + columns]) | (value ^ values[at + layer])) >= 0) continue;
        for (let axis = 0; axis < 3; axis++) if ((value ^ values[at + steps[axis]]) < 0) addQuad(at, axis, x, y, z);
      }
    }
  }
  return { quads, sums };
}

function linkNeighbours({ count, quads, neighbours, degrees }: Net): void {
  for (let i = 0; i < count; i++) neighbours.fill(i, LINKS * i, LINKS * (i + 1));
  for (let k = 0; k < quads.length; k++) {
    const a = quads[k];
    const b = quads[(k & ~3) + ((k + 1) & 3)];
    // Each edge comes up once in each direction. Only where two sheets touch has a vertex more than six.
    if (a > b || degrees[a] === LINKS || degrees[b] === LINKS) continue;
    neighbours[LINKS * a + degrees[a]++] = b;
    neighbours[LINKS * b + degrees[b]++] = a;
  }
}

export function netOfVolume(volume: Volume, memory: KernelMemory): Net {
  const { sums, quads } = findCrossings(volume);
  const count = sums.length / 4;
  const net: Net = {
    count,
    spacing: 0.85 * volume.voxel,
    positions: memory.allocate(Float32Array, 3 * count + 12).subarray(0, 3 * count),
    normals: memory.allocate(Float32Array, 3 * count + 12).subarray(0, 3 * count),
    evenness: new Float32Array(count),
    quads: new Uint32Array(quads),
    neighbours: memory.allocate(Uint32Array, LINKS * count),
    degrees: new Uint8Array(count),
  };
  for (let i = 0; i < count; i++) {
    for (let k = 0; k < 3; k++)
      net.positions[3 * i + k] = volume.origin[k] + (volume.voxel * sums[4 * i + k]) / sums[4 * i + 3];
  }
  linkNeighbours(net);
  return net;
}

/** Each vertex's value averaged with its neighbours', `passes` times over. */
export function diffuse(net: Net, values: Float32Array, passes: number): Float32Array {
  const { count, neighbours } = net;
  if (passes === 0) return values;
  const spread = new Float32Array(count);
  for (let i = 0; i < count; i++) {
    let sum = values[i];
    for (let n = LINKS * i; n < LINKS * (i + 1); n++) sum += values[neighbours[n]];
    spread[i] = sum / (LINKS + 1);
  }
  return diffuse(net, spread, passes - 1);
}

/** The number of edges from each vertex to the nearest one of `sources`, or `most` + 1 if that is further. */
export function hopsFrom({ count, neighbours }: Net, sources: Uint32Array, most: number): Uint16Array {
  const hops = new Uint16Array(count).fill(most + 1);
  const queue = new Uint32Array(count);
  queue.set(sources);
  for (const source of sources) hops[source] = 0;
  for (let head = 0, tail = sources.length; head < tail; head++) {
    const i = queue[head];
    for (let n = LINKS * i; n < LINKS * (i + 1); n++) {
      if (hops[neighbours[n]] <= hops[i] + 1) continue;
      hops[neighbours[n]] = hops[i] + 1;
      queue[tail++] = neighbours[n];
    }
  }
  return hops;
}
