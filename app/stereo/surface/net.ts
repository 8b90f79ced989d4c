// The surface as a net of quadrilaterals with one vertex in each cell of the grid that it crosses (Gibson 1998).
import type { KernelMemory } from '../../kernels/kernel.ts';
import { BLOCK, type Volume } from './volume.ts';

export interface Net {
  count: number;
  /** About the distance between neighbours, in mm. */
  spacing: number;
  positions: Float32Array;
  normals: Float32Array;
  /** Four vertices each, anticlockwise from outside. */
  quads: Uint32Array;
  /** The neighbours of vertex i are `neighbours[starts[i]]` up to `neighbours[starts[i + 1]]`. */
  starts: Uint32Array;
  neighbours: Uint32Array;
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

export function updateNormals({ positions: p, normals, quads }: Net): void {
  normals.fill(0);
  for (let q = 0; q < quads.length; q += 4) {
    const a = 3 * quads[q];
    const b = 3 * quads[q + 1];
    const c = 3 * quads[q + 2];
    const d = 3 * quads[q + 3];
    const x = (p[c + 1] - p[a + 1]) * (p[d + 2] - p[b + 2]) - (p[c + 2] - p[a + 2]) * (p[d + 1] - p[b + 1]);
    const y = (p[c + 2] - p[a + 2]) * (p[d] - p[b]) - (p[c] - p[a]) * (p[d + 2] - p[b + 2]);
    const z = (p[c] - p[a]) * (p[d + 1] - p[b + 1]) - (p[c + 1] - p[a + 1]) * (p[d] - p[b]);
    for (let k = q; k < q + 4; k++) {
      normals[3 * quads[k]] += x;
      normals[3 * quads[k] + 1] += y;
      normals[3 * quads[k] + 2] += z;
    }
  }
  normaliseAll(normals);
}

function normaliseAll(vectors: Float32Array): void {
  for (let i = 0; i < vectors.length; i += 3) {
    const size = Math.sqrt(vectors[i] ** 2 + vectors[i + 1] ** 2 + vectors[i + 2] ** 2);
    if (size === 0) vectors[i + 2] = 1;
    else for (let k = i; k < i + 3; k++) vectors[k] /= size;
  }
}

/** The mean over each vertex's neighbours of a quantity with `width` numbers to a vertex. */
export function neighbourMeans({ count, starts, neighbours }: Net, values: Float32Array, width: number): Float32Array {
  const means = new Float32Array(values.length);
  for (let i = 0; i < count; i++) {
    const from = starts[i];
    const to = starts[i + 1];
    for (let k = 0; k < width; k++) {
      let sum = 0;
      for (let n = from; n < to; n++) sum += values[width * neighbours[n] + k];
      means[width * i + k] = sum / (to - from);
    }
  }
  return means;
}

/** Slides each vertex along the surface toward the middle of its neighbours, and renews the normals. */
export function relax(net: Net): void {
  const { positions: p, normals: n } = net;
  const middles = neighbourMeans(net, p, 3);
  for (let i = 0; i < p.length; i += 3) {
    const above =
      n[i] * (middles[i] - p[i]) + n[i + 1] * (middles[i + 1] - p[i + 1]) + n[i + 2] * (middles[i + 2] - p[i + 2]);
    for (let k = i; k < i + 3; k++) p[k] += 0.7 * (middles[k] - p[k] - above * n[k]);
  }
  updateNormals(net);
  const around = neighbourMeans(net, n, 3);
  for (let i = 0; i < n.length; i++) n[i] += 2 * around[i];
  normaliseAll(n);
}

export function netOfVolume(volume: Volume, memory: KernelMemory): Net {
  const crossings = findCrossings(volume);
  const { sums } = crossings;
  const count = sums.length / 4;
  const positions = memory.allocate(Float32Array, 3 * count);
  for (let i = 0; i < count; i++) {
    for (let k = 0; k < 3; k++)
      positions[3 * i + k] = volume.origin[k] + (volume.voxel * sums[4 * i + k]) / sums[4 * i + 3];
  }
  const quads = Uint32Array.from(crossings.quads);
  const starts = memory.allocate(Uint32Array, count + 1);
  for (let i = 0; i < count; i++) starts[i + 1] = starts[i] + sums[4 * i + 3];
  const neighbours = memory.allocate(Uint32Array, quads.length);
  const next = starts.slice();
  for (let k = 0; k < quads.length; k++) neighbours[next[quads[k]]++] = quads[(k & ~3) + ((k + 1) & 3)];
  const normals = memory.allocate(Float32Array, 3 * count);
  const net = { count, spacing: 0.85 * volume.voxel, positions, normals, quads, starts, neighbours };
  updateNormals(net);
  return net;
}
