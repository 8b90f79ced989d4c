import Constrainautor from '@kninnug/constrainautor';
import Delaunator from 'delaunator';

/** Flat xy per point. Loops are closed runs of point indices with the inside on their left. */
export interface PlaneRegion {
  points: number[];
  loops: number[][];
}

const nextEdge = (edge: number): number => (edge % 3 === 2 ? edge - 2 : edge + 1);

/** Four points far outside keep the loops off the convex hull, where collinear points would be lost. */
function withFrame(points: number[]): Float64Array {
  const reach = 4 * points.reduce((most, value) => Math.max(most, Math.abs(value)), 1);
  return Float64Array.from([...points, -reach, -reach, reach, -reach, reach, reach, -reach, reach]);
}

/** How many times the loops wind round each triangle, spreading inward from the frame across the edges. */
function windingByFlood(mesh: Delaunator<Float64Array>, edges: [number, number][], count: number): Int32Array {
  const { triangles, halfedges } = mesh;
  const runs = new Map<number, number>();
  for (const [from, to] of edges) runs.set(from * count + to, (runs.get(from * count + to) ?? 0) + 1);
  const winding = new Int32Array(triangles.length / 3);
  const reached = new Uint8Array(winding.length);
  const pending = [Math.floor(halfedges.indexOf(-1) / 3)];
  reached[pending[0]] = 1;
  for (let triangle = pending.pop(); triangle !== undefined; triangle = pending.pop()) {
    for (let edge = 3 * triangle; edge < 3 * triangle + 3; edge++) {
      const neighbour = Math.floor(halfedges[edge] / 3);
      if (neighbour < 0 || reached[neighbour]) continue;
      // Delaunator's triangles run clockwise, so the neighbour is on the left of this edge.
      const [from, to] = [triangles[edge], triangles[nextEdge(edge)]];
      winding[neighbour] = winding[triangle] + (runs.get(from * count + to) ?? 0) - (runs.get(to * count + from) ?? 0);
      reached[neighbour] = 1;
      pending.push(neighbour);
    }
  }
  return winding;
}

/** The same from each triangle's centre: slower, but it needs no edge of a loop to be in the mesh. */
function windingByRay({ triangles, coords }: Delaunator<Float64Array>, edges: [number, number][]): Int32Array {
  return Int32Array.from({ length: triangles.length / 3 }, (_, triangle) => {
    const [a, b, c] = triangles.subarray(3 * triangle);
    const [x, y] = [0, 1].map((k) => (coords[2 * a + k] + coords[2 * b + k] + coords[2 * c + k]) / 3);
    let winding = 0;
    for (const [from, to] of edges) {
      const [low, high] = [coords[2 * from + 1], coords[2 * to + 1]];
      if (low <= y === high <= y) continue;
      const crossing = coords[2 * from] + ((y - low) / (high - low)) * (coords[2 * to] - coords[2 * from]);
      if (crossing > x) winding += Math.sign(high - low);
    }
    return winding;
  });
}

/** Anticlockwise triangles that fill the region. The points must be distinct; those outside it are left unused. */
export function triangulateLoops({ points, loops }: PlaneRegion): number[] {
  const mesh = new Delaunator(withFrame(points));
  const edges = loops
    .flatMap((loop) => loop.map((from, i): [number, number] => [from, loop[(i + 1) % loop.length]]))
    .filter(([from, to]) => from !== to);
  const constrainer = new Constrainautor(mesh);
  let followed = true;
  for (const [from, to] of edges) {
    try {
      constrainer.constrainOne(from, to);
    } catch {
      // Loops that touch or cross still get a mesh, ragged only there.
      followed = false;
    }
  }
  const count = points.length / 2;
  const winding = followed ? windingByFlood(mesh, edges, count + 4) : windingByRay(mesh, edges);
  const inside: number[] = [];
  winding.forEach((turns, triangle) => {
    const [a, b, c] = mesh.triangles.subarray(3 * triangle, 3 * triangle + 3);
    if (turns % 2 !== 0 && Math.max(a, b, c) < count) inside.push(a, c, b);
  });
  return inside;
}
