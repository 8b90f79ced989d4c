import { KdTree } from '../../geometry/kd-tree.ts';
import type { Point2, Profile } from './contour.ts';
import { sizeOf } from './outline.ts';
import { apart, between, minus, unit } from './point2.ts';
import { flattenSegment } from './segment.ts';

/** A short straight piece of a contour. */
interface Edge {
  x: number;
  y: number;
  /** The unit direction. */
  dx: number;
  dy: number;
  length: number;
  contour: number;
  along: number;
  before?: Edge;
  after?: Edge;
}

/** Finds the nearest place on a profile. Queries allocate nothing: each leaves its answer in the fields. */
export class ProfileIndex {
  /** Positive on the right, which is outside. Past an open end, from the line that continues it. */
  distance = 0;
  /** The unit normal, to the right. */
  normalX = 0;
  normalY = 0;
  contour = 0;
  /** The length from the contour's start; below zero or above its length past an open end. */
  along = 0;
  /** How far past an open end. */
  beyond = 0;
  readonly lengths: number[] = [];
  private readonly edges: Edge[] = [];
  private readonly tree: KdTree;
  private readonly longestEdge: number;

  /** A `coarse` index is good to a thousandth of the profile's size, and much faster far from it. */
  constructor(
    readonly profile: Profile,
    coarse = false,
  ) {
    const size = sizeOf(profile);
    this.longestEdge = size / (coarse ? 60 : 400);
    for (const { segments, closed } of profile) {
      const first = this.edges.length;
      this.lengths.push(0);
      for (const segment of segments) this.addPolyline(flattenSegment(segment, (coarse ? 1e-3 : 3e-6) * size));
      const own = this.edges.slice(first);
      for (const [i, edge] of own.entries()) {
        edge.before = own[i - 1] ?? (closed ? own.at(-1) : undefined);
        edge.after = own[i + 1] ?? (closed ? own[0] : undefined);
      }
    }
    const middles = this.edges.flatMap(({ x, y, dx, dy, length }) => [x + (dx * length) / 2, y + (dy * length) / 2, 0]);
    this.tree = new KdTree(Float64Array.from(middles));
  }

  /** False when nothing is within about `reach`. */
  locate(x: number, y: number, reach = Infinity): boolean {
    const nearest = this.tree.nearest(x, y, 0, reach + this.longestEdge);
    if (nearest < 0) return false;
    let edge = this.edges[nearest];
    let least = squaredDistance(edge, x, y);
    for (let moved = true; moved; ) {
      const before = edge.before ? squaredDistance(edge.before, x, y) : Infinity;
      const after = edge.after ? squaredDistance(edge.after, x, y) : Infinity;
      moved = Math.min(before, after) < least;
      if (moved) edge = (before < after ? edge.before : edge.after) ?? edge;
      least = Math.min(least, before, after);
    }
    const along = (x - edge.x) * edge.dx + (y - edge.y) * edge.dy;
    const across = (x - edge.x) * edge.dy - (y - edge.y) * edge.dx;
    const past = Math.max(0, -along, along - edge.length);
    const next = past === 0 ? undefined : along < 0 ? edge.before : edge.after;
    const acrossNext = next ? (x - next.x) * next.dy - (y - next.y) * next.dx : 0;
    // Off a corner, only the two sides together tell inside from outside, and the farther one is the nearer when mitred.
    const facing = next && Math.abs(acrossNext) > Math.abs(across) ? next : edge;
    this.distance = next ? Math.sign(across + acrossNext) * Math.sqrt(least) : across;
    this.normalX = facing.dy;
    this.normalY = -facing.dx;
    this.contour = edge.contour;
    this.along = edge.along + (next ? Math.min(edge.length, Math.max(0, along)) : along);
    this.beyond = next ? 0 : past;
    return true;
  }

  private addPolyline(points: Point2[]): void {
    const contour = this.lengths.length - 1;
    for (let i = 1; i < points.length; i++) {
      const whole = apart(points[i - 1], points[i]);
      const pieces = Math.ceil(whole / this.longestEdge);
      const [dx, dy] = unit(minus(points[i], points[i - 1]));
      for (let piece = 0; piece < pieces; piece++) {
        const [x, y] = between(points[i - 1], points[i], piece / pieces);
        const [length, along] = [whole / pieces, this.lengths[contour]];
        this.edges.push({ x, y, dx, dy, length, contour, along, before: undefined, after: undefined });
        this.lengths[contour] += length;
      }
    }
  }
}

function squaredDistance(edge: Edge, x: number, y: number): number {
  const along = Math.min(edge.length, Math.max(0, (x - edge.x) * edge.dx + (y - edge.y) * edge.dy));
  return (x - edge.x - along * edge.dx) ** 2 + (y - edge.y - along * edge.dy) ** 2;
}
