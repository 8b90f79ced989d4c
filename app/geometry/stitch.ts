import { gather } from './cloud.ts';
import { KdTree } from './kd-tree.ts';
import type { Mesh } from './mesh.ts';
import { borderVertices, compact, isCollapsed, joinMeshes, nextCorner, openSides, weld } from './mesh-topology.ts';
import { addScaled, distance, dot, subtract, type Vec3, vec3At } from './vec3.ts';

/** A border vertex of one patch that lies on an open side of another, at the share `along` of it. */
interface Junction {
  vertex: number;
  side: number;
  along: number;
  gap: number;
}

function findJunctions(mesh: Mesh, patchOf: Uint32Array, reachMm: number): Junction[] {
  const { positions, triangles } = mesh;
  const sides = openSides(mesh).filter((side) => !isCollapsed(triangles, Math.floor(side / 3)));
  const starts = sides.map((side) => triangles[side]);
  const tree = new KdTree(gather(positions, 3, starts));
  const runs = Array.from(sides, (side, i) =>
    subtract(vec3At(positions, triangles[nextCorner(side)]), vec3At(positions, starts[i])),
  );
  const nearest = new Map<number, Junction>();
  for (const [i, side] of sides.entries()) {
    const from = vec3At(positions, starts[i]);
    const squared = dot(runs[i], runs[i]);
    const middle: Vec3 = addScaled(from, runs[i], 0.5);
    tree.within(...middle, Math.sqrt(squared) / 2 + reachMm, (j) => {
      const vertex = starts[j];
      if (patchOf[sides[j]] === patchOf[side] || vertex === starts[i] || vertex === triangles[nextCorner(side)]) return;
      const point = vec3At(positions, vertex);
      const along = dot(subtract(point, from), runs[i]) / squared;
      const gap = distance(point, addScaled(from, runs[i], along));
      if (along > 0 && along < 1 && gap < (nearest.get(vertex)?.gap ?? reachMm))
        nearest.set(vertex, { vertex, side, along, gap });
    });
  }
  return [...nearest.values()];
}

/** Splits each side at its junctions, so that both patches pass through the same vertices. */
function splitSides({ positions, triangles }: Mesh, junctions: Junction[]): Mesh {
  const split = Array.from(triangles);
  // Splitting a side hands its triangle's next side to the new triangle.
  const movedTo = new Map<number, number>();
  const cameFrom = new Map<number, number>();
  for (const { side, vertex } of junctions.sort((a, b) => a.side - b.side || b.along - a.along)) {
    const from = movedTo.get(side) ?? side;
    const to = nextCorner(from);
    const apex = split[nextCorner(to)];
    if (apex === vertex) continue;
    const handedOn = cameFrom.get(to) ?? to;
    movedTo.set(handedOn, split.length + 1);
    cameFrom.set(split.length + 1, handedOn).set(to, -1);
    split.push(vertex, split[to], apex);
    split[to] = vertex;
  }
  return { positions, triangles: Uint32Array.from(split) };
}

/** The rings of vertices round the holes, each running as the triangles that would fill it. */
function holesOf(mesh: Mesh): number[][] {
  const onward = new Map<number, number[]>();
  for (const side of openSides(mesh)) {
    const from = mesh.triangles[nextCorner(side)];
    onward.set(from, [...(onward.get(from) ?? []), mesh.triangles[side]]);
  }
  const holes: number[][] = [];
  for (const start of onward.keys()) {
    const path = [start];
    for (let next = onward.get(start)?.pop(); next !== undefined; next = onward.get(next)?.pop()) {
      const seenAt = path.indexOf(next);
      if (seenAt >= 0) holes.push(path.splice(seenAt));
      path.push(next);
    }
  }
  return holes;
}

/** Cuts off the corner with the shortest diagonal again and again, which zips a crack from its ends. */
function fillHoles(mesh: Mesh): Mesh {
  const { positions } = mesh;
  const added: number[] = [];
  for (const ring of holesOf(mesh)) {
    const at = (i: number): number => ring[(i + ring.length) % ring.length];
    const diagonal = (i: number): number => distance(vec3At(positions, at(i - 1)), vec3At(positions, at(i + 1)));
    while (ring.length >= 3) {
      let best = 0;
      for (let i = 1; i < ring.length; i++) if (diagonal(i) < diagonal(best)) best = i;
      added.push(at(best - 1), at(best), at(best + 1));
      ring.splice(best, 1);
    }
  }
  const triangles = new Uint32Array(mesh.triangles.length + added.length);
  triangles.set(mesh.triangles);
  triangles.set(added, mesh.triangles.length);
  return { positions, triangles };
}

/** The widest gap between the faces of a solid that is taken for a shared border. */
export const WIDEST_GAP_MM = 0.02;

function zip(patches: Mesh[], chordMm: number, gapMm: number): Mesh {
  const joined = joinMeshes(patches);
  const mesh = weld(joined, borderVertices(joined), gapMm);
  if (patches.length === 1) return compact(mesh);
  const patchOf = new Uint32Array(mesh.triangles.length);
  let corners = 0;
  for (const [i, { triangles }] of patches.entries()) {
    patchOf.fill(i, corners, corners + triangles.length);
    corners += triangles.length;
  }
  return compact(splitSides(mesh, findJunctions(mesh, patchOf, 2 * chordMm + gapMm)));
}

/**
 * Joins patches that were meshed one by one, each within `chordMm` of the borders that they share. With `closed`, the
 * result is watertight.
 */
export function stitch(patches: Mesh[], chordMm: number, closed: boolean): Mesh {
  const mesh = zip(patches, chordMm, Math.min(1e-3, chordMm / 20));
  if (!closed || openSides(mesh).length === 0) return mesh;
  return fillHoles(zip(patches, chordMm, WIDEST_GAP_MM));
}
