import { distance, vec3At } from '../../../geometry/vec3.ts';

/** The length of the shortest path along `neighbours` from `start` to every point; Infinity where there is none. */
export function pathLengths(positions: Float64Array, neighbours: number[][], start: number): Float64Array {
  const lengths = new Float64Array(neighbours.length).fill(Infinity);
  const queued = new Uint8Array(neighbours.length);
  const queue = [start];
  lengths[start] = 0;
  for (const from of queue) {
    queued[from] = 0;
    const here = vec3At(positions, from);
    for (const to of neighbours[from]) {
      if (lengths[to] <= lengths[from]) continue;
      const reached = lengths[from] + distance(here, vec3At(positions, to));
      if (reached >= 0.999 * lengths[to]) continue;
      lengths[to] = reached;
      if (!queued[to]) queue.push(to);
      queued[to] = 1;
    }
  }
  return lengths;
}

export const furthestOf = (lengths: Float64Array): number =>
  lengths.reduce((best, value, i) => (value > lengths[best] ? i : best), 0);
