import type { Mesh } from './mesh.ts';

/** Halves every side longer than `mostMm`, until none is left. A watertight mesh stays so. */
export function splitLongSides(mesh: Mesh, mostMm: number): Mesh {
  const positions = Array.from(mesh.positions);
  const triangles: number[] = [];
  const middles = new Map<number, number>();
  const squared = (a: number, b: number): number =>
    (positions[3 * a] - positions[3 * b]) ** 2 +
    (positions[3 * a + 1] - positions[3 * b + 1]) ** 2 +
    (positions[3 * a + 2] - positions[3 * b + 2]) ** 2;
  const middleOf = (a: number, b: number): number => {
    const key = Math.min(a, b) * 2 ** 26 + Math.max(a, b);
    const middle =
      middles.get(key) ??
      positions.push(...[0, 1, 2].map((k) => (positions[3 * a + k] + positions[3 * b + k]) / 2)) / 3 - 1;
    middles.set(key, middle);
    return middle;
  };
  const add = (a: number, b: number, c: number): void => {
    const first = squared(a, b);
    if (first < squared(b, c) || first < squared(c, a)) add(b, c, a);
    else if (first > mostMm ** 2) {
      const middle = middleOf(a, b);
      add(a, middle, c);
      add(middle, b, c);
    } else triangles.push(a, b, c);
  };
  for (let t = 0; t < mesh.triangles.length; t += 3)
    add(mesh.triangles[t], mesh.triangles[t + 1], mesh.triangles[t + 2]);
  return { positions: Float64Array.from(positions), triangles: Uint32Array.from(triangles) };
}
