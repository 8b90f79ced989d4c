import { gather, indicesWhere } from './cloud.ts';
import { KdTree } from './kd-tree.ts';
import type { Mesh } from './mesh.ts';
import { allIndices } from './statistics.ts';

/** The corner after this one in its triangle. A side is named by the corner that it starts from. */
export const nextCorner = (corner: number): number => (corner % 3 === 2 ? corner - 2 : corner + 1);

/** The corners at vertex v are `corners[starts[v] .. starts[v + 1]]`. */
interface VertexCorners {
  starts: Uint32Array;
  corners: Uint32Array;
}

function cornersByVertex({ positions, triangles }: Mesh): VertexCorners {
  const starts = new Uint32Array(positions.length / 3 + 2);
  for (let corner = 0; corner < triangles.length; corner++) starts[triangles[corner] + 2]++;
  for (let v = 2; v < starts.length; v++) starts[v] += starts[v - 1];
  const corners = new Uint32Array(triangles.length);
  for (let corner = 0; corner < triangles.length; corner++) corners[starts[triangles[corner] + 1]++] = corner;
  return { starts, corners };
}

/** Per side, the side that runs along it the other way, or -1. */
function oppositeSides(mesh: Mesh): Int32Array {
  const { triangles } = mesh;
  const { starts, corners } = cornersByVertex(mesh);
  const opposite = new Int32Array(triangles.length).fill(-1);
  for (let side = 0; side < triangles.length; side++) {
    const to = triangles[nextCorner(side)];
    for (let at = starts[to]; at < starts[to + 1] && opposite[side] < 0; at++)
      if (triangles[nextCorner(corners[at])] === triangles[side]) opposite[side] = corners[at];
  }
  return opposite;
}

/** A watertight mesh has none. */
export function openSides(mesh: Mesh): Uint32Array {
  const opposite = oppositeSides(mesh);
  return indicesWhere(opposite.length, (side) => opposite[side] < 0);
}

/** Positions and triangles only. */
export function joinMeshes(meshes: Mesh[]): Mesh {
  const positions = new Float64Array(meshes.reduce((size, mesh) => size + mesh.positions.length, 0));
  const triangles = new Uint32Array(meshes.reduce((size, mesh) => size + mesh.triangles.length, 0));
  let [vertices, corners] = [0, 0];
  for (const mesh of meshes) {
    positions.set(mesh.positions, 3 * vertices);
    for (const vertex of mesh.triangles) triangles[corners++] = vertices + vertex;
    vertices += mesh.positions.length / 3;
  }
  return { positions, triangles };
}

/** Makes one vertex of those among `vertices` that lie within `reachMm` of each other. It leaves the rest to `compact`. */
export function weld({ positions, triangles }: Mesh, vertices: Uint32Array, reachMm: number): Mesh {
  const tree = new KdTree(gather(positions, 3, vertices));
  const target = allIndices(positions.length / 3);
  for (const vertex of vertices) {
    if (target[vertex] !== vertex) continue;
    tree.within(positions[3 * vertex], positions[3 * vertex + 1], positions[3 * vertex + 2], reachMm, (near) => {
      if (target[vertices[near]] === vertices[near]) target[vertices[near]] = vertex;
    });
  }
  return { positions, triangles: triangles.map((vertex) => target[vertex]) };
}

export const isCollapsed = (triangles: Uint32Array, t: number): boolean =>
  triangles[3 * t] === triangles[3 * t + 1] ||
  triangles[3 * t] === triangles[3 * t + 2] ||
  triangles[3 * t + 1] === triangles[3 * t + 2];

/** Without the triangles that have collapsed and the vertices that no triangle uses. */
export function compact({ positions, triangles }: Mesh): Mesh {
  const renumbered = new Int32Array(positions.length / 3).fill(-1);
  const used: number[] = [];
  const kept = new Uint32Array(triangles.length);
  let size = 0;
  for (let corner = 0; corner < triangles.length; corner++) {
    if (isCollapsed(triangles, Math.floor(corner / 3))) continue;
    const vertex = triangles[corner];
    if (renumbered[vertex] < 0) renumbered[vertex] = used.push(vertex) - 1;
    kept[size++] = renumbered[vertex];
  }
  return { positions: gather(positions, 3, used), triangles: kept.slice(0, size) };
}

/** The vertices on the mesh's open sides. */
export const borderVertices = (mesh: Mesh): Uint32Array =>
  Uint32Array.from(new Set(openSides(mesh).map((side) => mesh.triangles[side])));
