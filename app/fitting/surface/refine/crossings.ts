import { KdTree } from '../../../geometry/kd-tree.ts';
import { areaNormals, normaliseAll } from '../../../geometry/mesh-normals.ts';
import { cross, distance, dot, subtract, type Vec3, vec3At } from '../../../geometry/vec3.ts';
import { columnsOf, evaluatorOf, type Net, rowsOf, sampleGrid, sizeOf, subdivide } from '../net.ts';

/** Neighbouring facets further apart than this have folded over. */
const FOLDED = -0.5;
/** A sheet can only meet itself after turning through a wide angle, so facets that agree better than this are skipped. */
const ALIKE = 0.4;

export interface CrossingSearch {
  /** The cells to look around; all by default. */
  suspects?: (cell: number) => boolean;
  /** Flags the cells that will be part of the model, where some are to be trimmed away. */
  kept?: Uint8Array;
}

function pierces(from: Vec3, to: Vec3, [a, b, c]: Vec3[]): boolean {
  const normal = cross(subtract(b, a), subtract(c, a));
  if (dot(subtract(from, a), normal) * dot(subtract(to, a), normal) >= 0) return false;
  const way = subtract(to, from);
  const [p, q, r] = [a, b, c].map((corner) => subtract(corner, from));
  const sides = [dot(way, cross(p, q)), dot(way, cross(q, r)), dot(way, cross(r, p))];
  return sides.every((side) => side > 0) || sides.every((side) => side < 0);
}

const cuts = (a: Vec3[], b: Vec3[]): boolean => a.some((corner, k) => pierces(corner, a[(k + 1) % 3], b));

/** Two triangles per cell of a grid, but one beside a pole, with the knot cell that each lies in. */
function facetsOf(
  net: Net,
  parts: number,
  kept?: Uint8Array,
): { positions: Float64Array; triangles: Uint32Array; cells: number[] } {
  const [us, allV] = [subdivide(net.breaksU, parts), subdivide(net.breaksV, parts)];
  const vs = net.wraps ? allV.slice(0, -1) : allV;
  const isPole = (i: number): boolean => (i === 0 && net.poles[0]) || (i === us.length - 1 && net.poles[1]);
  const vertex = (i: number, j: number): number => i * vs.length + (isPole(i) ? 0 : j % vs.length);
  const triangles: number[] = [];
  const cells: number[] = [];
  for (let i = 0; i < us.length - 1; i++) {
    for (let j = 0; j < allV.length - 1; j++) {
      const cell = Math.floor(i / parts) * (net.breaksV.length - 1) + Math.floor(j / parts);
      if (kept && !kept[cell]) continue;
      if (!isPole(i + 1)) triangles.push(vertex(i, j), vertex(i + 1, j), vertex(i + 1, j + 1));
      if (!isPole(i)) triangles.push(vertex(i, j), vertex(i + 1, j + 1), vertex(i, j + 1));
      while (3 * cells.length < triangles.length) cells.push(cell);
    }
  }
  return { positions: sampleGrid(evaluatorOf(net), us, vs), triangles: Uint32Array.from(triangles), cells };
}

/** Whether every mesh of the control net faces one side, as on most open patches: a quick sign that nothing folds. */
function isHeightField(net: Net): boolean {
  const [rows, columns] = [rowsOf(net), columnsOf(net)];
  const way = (from: number, to: number): Vec3 => subtract(vec3At(net.points, to), vec3At(net.points, from));
  const view = cross(way(columns - 1, (rows - 1) * columns), way(0, rows * columns - 1));
  for (let node = 0; node < (rows - 1) * columns; node++) {
    if (node % columns === columns - 1) continue;
    const far = node + columns + 1;
    if (
      !(
        dot(cross(way(node, far - 1), way(node, node + 1)), view) > 0 &&
        dot(cross(way(far, node + 1), way(far, far - 1)), view) > 0
      )
    )
      return false;
  }
  return true;
}

/** The knot cells, numbered u by u, in which the surface folds over or passes through itself. */
export function findCrossings(net: Net, { suspects, kept }: CrossingSearch = {}): number[] {
  if (!net.wraps && isHeightField(net)) return [];
  const { positions, triangles, cells } = facetsOf(net, sizeOf(net) < 1500 ? 3 : 2, kept);
  const normals = normaliseAll(areaNormals({ positions, triangles }));
  const cornersOf = (t: number): Vec3[] => [0, 1, 2].map((k) => vec3At(positions, triangles[3 * t + k]));
  const centres = new Float64Array(triangles.length);
  const radii = new Float64Array(cells.length);
  for (let at = 0; at < triangles.length; at += 3) {
    for (let k = 0; k < 9; k++) centres[at + (k % 3)] += positions[3 * triangles[at + Math.floor(k / 3)] + (k % 3)] / 3;
    for (let k = at; k < at + 3; k++)
      radii[at / 3] = Math.max(radii[at / 3], distance(vec3At(positions, triangles[k]), vec3At(centres, at / 3)));
  }
  const tree = new KdTree(centres);
  const crossed = new Set<number>();
  let t = 0;
  const meet = (other: number, squared: number): void => {
    const agreement =
      normals[3 * t] * normals[3 * other] +
      normals[3 * t + 1] * normals[3 * other + 1] +
      normals[3 * t + 2] * normals[3 * other + 2];
    if (agreement > ALIKE || (!suspects && radii[other] > radii[t]) || squared > (radii[t] + radii[other]) ** 2) return;
    const own = triangles.subarray(3 * t, 3 * t + 3);
    const shared = triangles.subarray(3 * other, 3 * other + 3).filter((corner) => own.includes(corner)).length;
    const [a, b] = [cornersOf(t), cornersOf(other)];
    if (shared === 0 ? cuts(a, b) || cuts(b, a) : shared === 2 && agreement < FOLDED)
      crossed.add(cells[t]).add(cells[other]);
  };
  for (; t < cells.length; t++) {
    if (!suspects || suspects(cells[t]))
      tree.within(centres[3 * t], centres[3 * t + 1], centres[3 * t + 2], (suspects ? 3 : 2) * radii[t], meet);
  }
  return [...crossed];
}
