import { sampleIndices } from '../../geometry/random.ts';
import { median } from '../../geometry/statistics.ts';
import type { Point2 } from './contour.ts';
import { Moments } from './moments.ts';
import { PointGrid } from './point-grid.ts';
import { apart, diagonalOf, point2At, rightOf, step } from './point2.ts';

/** A point on the middle of the band, and the radius of the neighbourhood that put it there. */
export interface Node {
  point: Point2;
  radius: number;
  /** Along the band, either way: a unit vector where the band is straight, and shorter at a corner. */
  heading: Point2;
}

export interface Band {
  /** The deviation of the points across the band. */
  width: number;
  /** The typical radius at which a neighbourhood starts to look like a line. */
  radius: number;
}

/** Deviation across over deviation along, below which a neighbourhood counts as a line. */
const LINEAR = 0.3;
const GROWTH = 1.25;
const LEAST_NEIGHBOURS = 6;
/** A point that has to look this many typical radii away for neighbours is a stray. */
const LONELY = 25;

/** Kantz's weight in section 4.4, with h the distance itself and not its square. */
const weightAt = (share: number): number => 1 + share * share * (2 * share - 3);

function momentsAround(grid: PointGrid, at: Point2, radius: number, weighted: boolean): Moments {
  const { points, found } = grid;
  const moments = new Moments(at);
  for (let k = grid.within(at[0], at[1], radius) - 1; k >= 0; k--) {
    const x = points[2 * found[k]];
    const y = points[2 * found[k] + 1];
    moments.add(x, y, weighted ? weightAt(Math.sqrt((x - at[0]) ** 2 + (y - at[1]) ** 2) / radius) : 1);
  }
  return moments;
}

/** Grows a neighbourhood round each of some points until it is a line, and takes the typical outcome. */
export function measureBand(grid: PointGrid): Band {
  const size = diagonalOf(grid.bounds);
  const count = grid.points.length / 2;
  const enough = Math.min(16, Math.max(LEAST_NEIGHBOURS, count / 40));
  const bands = Array.from(sampleIndices(count, 100), (i) => {
    let best = { width: size / 20, radius: size / 4, ratio: Infinity };
    for (let radius = size / 2000; radius < size / 3 && best.ratio > LINEAR; radius *= GROWTH) {
      const moments = momentsAround(grid, point2At(grid.points, i), radius, false);
      if (moments.weight < enough) continue;
      const { along, across } = moments.line();
      if (across / along < best.ratio) best = { width: across, radius, ratio: across / along };
    }
    return best;
  });
  return { width: median(bands.map((band) => band.width)), radius: median(bands.map((band) => band.radius)) };
}

/** The first radius from `least` up with enough neighbours in a line. At a corner there is none, and the least serves. */
function adaptRadius(grid: PointGrid, at: Point2, least: number, most: number): number | undefined {
  let start = least;
  while (grid.within(at[0], at[1], start) < LEAST_NEIGHBOURS) {
    start *= GROWTH;
    if (start > most) return undefined;
  }
  for (let radius = start; radius < 1.6 * start; radius *= GROWTH) {
    const { along, across } = momentsAround(grid, at, radius, false).line();
    if (across <= 1.3 * LINEAR * along) return radius;
  }
  return start;
}

/** Onto the parabola y = a₀ + a₁x + a₂x² of the neighbours, in the frame of their line: to (0, a₀). */
function project(grid: PointGrid, at: Point2, radius: number): Point2 {
  const { points, found } = grid;
  const moments = momentsAround(grid, at, radius, true);
  if (!(moments.weight > 0)) return at;
  const { direction, along } = moments.line();
  if (!(along > 0.1 * radius)) return moments.centroid;
  const normal = rightOf(direction);
  let [s0, s1, s2, s3, s4, t0, t1, t2] = [0, 0, 0, 0, 0, 0, 0, 0];
  for (let k = grid.within(at[0], at[1], radius) - 1; k >= 0; k--) {
    const dx = (points[2 * found[k]] - at[0]) / radius;
    const dy = (points[2 * found[k] + 1] - at[1]) / radius;
    const x = dx * direction[0] + dy * direction[1];
    const y = dx * normal[0] + dy * normal[1];
    const w = weightAt(Math.sqrt(dx * dx + dy * dy));
    s0 += w;
    s1 += w * x;
    s2 += w * x * x;
    s3 += w * x * x * x;
    s4 += w * x * x * x * x;
    t0 += w * y;
    t1 += w * x * y;
    t2 += w * x * x * y;
  }
  // A little stiffness keeps the parabola from swinging where the points come in two or three clumps.
  s4 += 1e-3 * s0;
  const cofactors = [s2 * s4 - s3 * s3, s2 * s3 - s1 * s4, s1 * s3 - s2 * s2];
  const a0 =
    (cofactors[0] * t0 + cofactors[1] * t1 + cofactors[2] * t2) /
    (cofactors[0] * s0 + cofactors[1] * s1 + cofactors[2] * s2);
  return step(at, normal, a0 * radius);
}

/** Keeps a node only where no earlier one is near (Kantz, figure 4.4). */
function spaceOut(nodes: Node[]): Node[] {
  const grid = new PointGrid(Float64Array.from(nodes.flatMap((node) => node.point)));
  const dropped = new Uint8Array(nodes.length);
  return nodes.filter(({ point, radius }, i) => {
    if (dropped[i]) return false;
    for (let k = grid.within(point[0], point[1], 0.4 * radius) - 1; k >= 0; k--) dropped[grid.found[k]] = 1;
    return true;
  });
}

/** Thins a band of points to a row of nodes by moving least squares with an adaptive radius (Kantz, section 4.5). */
export function thinBand(grid: PointGrid, typicalRadius: number): Node[] {
  const covered = new Uint8Array(grid.points.length / 2);
  const nodes: Node[] = [];
  for (let i = 0; i < covered.length; i++) {
    if (covered[i]) continue;
    let point = point2At(grid.points, i);
    const radius = adaptRadius(grid, point, typicalRadius, LONELY * typicalRadius);
    if (radius === undefined) continue;
    for (let pass = 0, moved = Infinity; pass < 4 && moved > 0.03 * radius; pass++) {
      const next = project(grid, point, radius);
      [moved, point] = [apart(point, next), next];
    }
    for (let k = grid.within(point[0], point[1], 0.45 * radius) - 1; k >= 0; k--) covered[grid.found[k]] = 1;
    const { direction, along, across } = momentsAround(grid, point, radius, false).line();
    nodes.push({ point, radius, heading: step([0, 0], direction, 1 - across / along || 0) });
  }
  return spaceOut(nodes.sort((a, b) => a.radius - b.radius));
}
