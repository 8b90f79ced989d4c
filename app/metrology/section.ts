import type { Mesh } from '../geometry/mesh.ts';
import {
  addScaled,
  cross,
  distance,
  dot,
  type Plane,
  perpendiculars,
  subtract,
  type Vec3,
  vec3At,
} from '../geometry/vec3.ts';

export interface Section {
  /** The cut, as xyz of a start and of an end for each piece. */
  segments: Float64Array;
  /** Inside the outline, less its holes. Zero when the outline is open. */
  area: number;
  /** Of the whole cut, holes included. */
  perimeter: number;
  /** What a tape round the outside reads. */
  girth: number;
  /** The greatest and least caliper readings in the plane. */
  length: number;
  width: number;
}

type Point = [number, number];

/** Each piece has the material on its left, seen from the side that the normal points to. */
function cut({ positions, triangles }: Mesh, { normal: [x, y, z], distance: level }: Plane): [Vec3, Vec3][] {
  const heights = new Float64Array(positions.length / 3);
  for (let i = 0; i < heights.length; i++)
    heights[i] = x * positions[3 * i] + y * positions[3 * i + 1] + z * positions[3 * i + 2] - level;
  const crossing = (below: number, above: number): Vec3 => {
    const from = vec3At(positions, below);
    return addScaled(
      from,
      subtract(vec3At(positions, above), from),
      heights[below] / (heights[below] - heights[above]),
    );
  };
  const pieces: [Vec3, Vec3][] = [];
  for (let t = 0; t < triangles.length; t += 3) {
    const over =
      Number(heights[triangles[t]] > 0) + Number(heights[triangles[t + 1]] > 0) + Number(heights[triangles[t + 2]] > 0);
    if (over === 0 || over === 3) continue;
    const ends: Vec3[] = [];
    for (let corner = 0; corner < 3; corner++) {
      const [a, b] = [triangles[t + corner], triangles[t + ((corner + 1) % 3)]];
      if (heights[a] > 0 && heights[b] <= 0) ends[0] = crossing(b, a);
      if (heights[a] <= 0 && heights[b] > 0) ends[1] = crossing(a, b);
    }
    pieces.push([ends[0], ends[1]]);
  }
  return pieces;
}

const turn = (a: Point, b: Point, c: Point): number => (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);
const apart = (a: Point, b: Point): number => Math.sqrt((a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2);

/** Anticlockwise, by Andrew's monotone chain. */
function convexHull(points: Point[]): Point[] {
  const half = (ordered: Point[]): Point[] => {
    const chain: Point[] = [];
    for (const point of ordered) {
      while (chain.length > 1 && turn(chain[chain.length - 2], chain[chain.length - 1], point) <= 0) chain.pop();
      chain.push(point);
    }
    return chain.slice(0, -1);
  };
  const sorted = points.toSorted((a, b) => a[0] - b[0] || a[1] - b[1]);
  return [...half(sorted), ...half(sorted.reverse())];
}

function hullOf(pieces: [Vec3, Vec3][], normal: Vec3): Point[] {
  const [x, y] = perpendiculars(normal);
  const inPlane = (point: Vec3): Point => [
    dot(subtract(point, pieces[0][0]), x),
    dot(subtract(point, pieces[0][0]), y),
  ];
  return convexHull(pieces.flat().map(inPlane));
}

const roundOf = (hull: Point[]): number =>
  hull.reduce((sum, point, i) => sum + apart(point, hull[(i + 1) % hull.length]), 0);

/** What a tape reads round the mesh in this plane. */
export const girthAt = (mesh: Mesh, plane: Plane): number => roundOf(hullOf(cut(mesh, plane), plane.normal));

/** The narrowest reading has a jaw flat on a side of the hull. */
function hullCalipers(hull: Point[]): { length: number; width: number } {
  let [length, width] = [0, hull.length > 0 ? Infinity : 0];
  for (const [i, a] of hull.entries()) {
    const b = hull[(i + 1) % hull.length];
    let height = 0;
    for (const point of hull) {
      length = Math.max(length, apart(a, point));
      height = Math.max(height, turn(a, b, point));
    }
    if (apart(a, b) > 1e-9) width = Math.min(width, height / apart(a, b));
  }
  return { length, width: Math.min(width, length) };
}

/** The dimensions of the cut through a mesh; all are zero where the plane misses it. */
export function measureSection(mesh: Mesh, plane: Plane): Section {
  const pieces = cut(mesh, plane);
  const hull = hullOf(pieces, plane.normal);
  let [twiceArea, perimeter] = [0, 0];
  let opening: Vec3 = [0, 0, 0];
  for (const [from, to] of pieces) {
    twiceArea += dot(plane.normal, cross(subtract(from, pieces[0][0]), subtract(to, from)));
    perimeter += distance(from, to);
    opening = addScaled(opening, subtract(to, from), 1);
  }
  const closed = Math.hypot(...opening) <= 1e-3 * perimeter;
  const segments = Float64Array.from(pieces.flat(2));
  return {
    segments,
    area: closed ? Math.abs(twiceArea) / 2 : 0,
    perimeter,
    girth: roundOf(hull),
    ...hullCalipers(hull),
  };
}
