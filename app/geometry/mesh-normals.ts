import type { Mesh } from './mesh.ts';

/** Per triangle, its normal, as long as twice its area. */
export function areaNormals({ positions: p, triangles }: Mesh): Float64Array {
  const normals = new Float64Array(triangles.length);
  for (let t = 0; t < triangles.length; t += 3) {
    const a = 3 * triangles[t];
    const b = 3 * triangles[t + 1];
    const c = 3 * triangles[t + 2];
    for (let axis = 0; axis < 3; axis++) {
      const j = (axis + 1) % 3;
      const k = (axis + 2) % 3;
      normals[t + axis] = (p[b + j] - p[a + j]) * (p[c + k] - p[a + k]) - (p[b + k] - p[a + k]) * (p[c + j] - p[a + j]);
    }
  }
  return normals;
}

export const lengthAt = (vectors: ArrayLike<number>, at: number): number =>
  Math.sqrt(vectors[at] ** 2 + vectors[at + 1] ** 2 + vectors[at + 2] ** 2);

/** Scales each xyz to unit length in place; one of no length becomes +z. */
export function normaliseAll<T extends Float32Array | Float64Array>(vectors: T): T {
  for (let at = 0; at < vectors.length; at += 3) {
    const size = lengthAt(vectors, at);
    if (size > 0) for (let axis = 0; axis < 3; axis++) vectors[at + axis] /= size;
    else vectors[at + 2] = 1;
  }
  return vectors;
}

export interface Shading {
  /** Per shading vertex, the mesh vertex that it stands on. */
  source: Uint32Array;
  /** Unit xyz per shading vertex. */
  normals: Float32Array;
  /** The mesh's triangles, in shading vertices. */
  triangles: Uint32Array;
}

const CREASE_COSINE = Math.cos(Math.PI / 5);

/** Smooth normals that keep sharp edges: a vertex on a crease gets one shading vertex for each side. */
export function shadingOf(mesh: Mesh): Shading {
  const facets = areaNormals(mesh);
  const newest = new Int32Array(mesh.positions.length / 3).fill(-1);
  const older: number[] = [];
  const source: number[] = [];
  const sums: number[] = [];
  const triangles = mesh.triangles.map((vertex, corner) => {
    const t = corner - (corner % 3);
    const least = CREASE_COSINE * lengthAt(facets, t);
    let side = newest[vertex];
    for (; side >= 0; side = older[side]) {
      const along =
        sums[3 * side] * facets[t] + sums[3 * side + 1] * facets[t + 1] + sums[3 * side + 2] * facets[t + 2];
      if (along >= least * lengthAt(sums, 3 * side)) break;
    }
    if (side < 0) {
      side = source.push(vertex) - 1;
      older.push(newest[vertex]);
      newest[vertex] = side;
      sums.push(0, 0, 0);
    }
    for (let axis = 0; axis < 3; axis++) sums[3 * side + axis] += facets[t + axis];
    return side;
  });
  return {
    source: Uint32Array.from(source),
    normals: new Float32Array(normaliseAll(Float64Array.from(sums))),
    triangles,
  };
}
