import type { KdTree } from '../geometry/kd-tree.ts';
import { principalAxes } from '../geometry/principal-axes.ts';
import { dot, subtract, vec3At } from '../geometry/vec3.ts';

const NEIGHBOURS = 8;
/** The side spreads over flat ground first, and crosses creases and thin walls last. */
const AGREEMENTS = [0.98, 0.95, 0.9, 0.8, 0.6, 0];

/** Turns normals of either sign so that neighbours agree, and each connected piece bulges outward. */
export function orientNormals(tree: KdTree, normals: Float32Array): void {
  const { positions } = tree;
  const count = positions.length / 3;
  const { centroid } = principalAxes(positions);
  const reached = new Uint8Array(count);
  const flip = (i: number): void => {
    for (let k = 0; k < 3; k++) normals[3 * i + k] *= -1;
  };
  for (let seed = 0; seed < count; seed++) {
    if (reached[seed]) continue;
    const piece: number[] = [];
    const steps = AGREEMENTS.map((): [from: number, to: number][] => []);
    for (
      let step: [number, number] | undefined = [seed, seed];
      step;
      step = steps.find((waiting) => waiting.length > 0)?.pop()
    ) {
      const [from, to] = step;
      if (reached[to]) continue;
      reached[to] = 1;
      piece.push(to);
      if (dot(vec3At(normals, from), vec3At(normals, to)) < 0) flip(to);
      const [point, normal] = [vec3At(positions, to), vec3At(normals, to)];
      for (let k = tree.kNearest(...point, NEIGHBOURS) - 1; k > 0; k--) {
        const next = tree.found[k];
        if (reached[next]) continue;
        const climb = dot(normal, subtract(vec3At(positions, next), point)) ** 2 / (tree.squaredDistances[k] || 1);
        const agreement = Math.abs(dot(normal, vec3At(normals, next))) * Math.max(0, 1 - climb);
        steps[AGREEMENTS.findIndex((least) => agreement >= least)].push([to, next]);
      }
    }
    const bulge = piece.reduce((sum, i) => sum + dot(vec3At(normals, i), subtract(vec3At(positions, i), centroid)), 0);
    if (bulge < 0) piece.forEach(flip);
  }
}
