import { sampleIndices } from '../../geometry/random.ts';
import { median } from '../../geometry/statistics.ts';
import { dropZ, type Facets } from '../features/survey.ts';
import type { Point2 } from '../slicing/contour.ts';
import { polylineLength } from '../slicing/outline.ts';
import { PointGrid } from '../slicing/point-grid.ts';
import { apart, inner, point2At, rightOf, step, unit } from '../slicing/point2.ts';

/** The middle line of a band, as points about a quarter of its width apart. */
export interface Track {
  centres: Point2[];
  closed: boolean;
  width: number;
}

interface Crossing {
  centre: Point2;
  heading: Point2;
  width: number;
}

/** Follows the band that local facets make when seen along z. Their normals, seen so, point straight across it. */
class Band {
  private readonly grid: PointGrid;

  constructor(
    private readonly facets: Facets,
    private readonly spacing: number,
  ) {
    this.grid = new PointGrid(dropZ(facets.positions));
  }

  /** The unbroken run of points across the band at `at`, looking `reach` to each side. */
  cross(at: Point2, heading: Point2, reach: number, thickness: number): Crossing | undefined {
    const { grid } = this;
    const across = rightOf(heading);
    const run = Array.from(grid.found.subarray(0, grid.within(at[0], at[1], reach)))
      .map((i) => {
        const offset: Point2 = [grid.points[2 * i] - at[0], grid.points[2 * i + 1] - at[1]];
        return { i, along: inner(offset, heading), side: inner(offset, across) };
      })
      .filter(({ along }) => Math.abs(along) <= thickness / 2)
      .sort((a, b) => a.side - b.side);
    let first = run.findIndex(({ side }) => side >= 0);
    if (first < 0) first = run.length - 1;
    let last = first;
    while (first > 0 && run[first].side - run[first - 1].side < 3 * this.spacing) first--;
    while (last + 1 < run.length && run[last + 1].side - run[last].side < 3 * this.spacing) last++;
    if (last - first < 5) return undefined;
    let sum: Point2 = step([0, 0], across, 1e-3);
    for (const { i } of run.slice(first, last + 1)) {
      const normal: Point2 = [this.facets.normals[3 * i], this.facets.normals[3 * i + 1]];
      // The normals of an end face point along the band, and must not turn it.
      if (Math.abs(inner(unit(normal), across)) > 0.8) sum = step(sum, normal, inner(normal, across));
    }
    const [x, y] = unit(sum);
    return {
      centre: step(at, across, (run[first].side + run[last].side) / 2),
      heading: [-y, x],
      width: run[last].side - run[first].side,
    };
  }

  /** From `start` to the band's end, or round to `start` again. */
  follow(start: Crossing, width: number): { centres: Point2[]; closed: boolean } {
    const stride = Math.max(width / 4, 1.5 * this.spacing);
    const centres: Point2[] = [];
    for (let at = start; centres.length < 5000; ) {
      const guess = this.cross(step(at.centre, at.heading, stride), at.heading, width + stride, stride);
      const next = guess && this.cross(guess.centre, guess.heading, width + stride, stride);
      if (!next || Math.abs(next.width - width) > 0.3 * width + this.spacing) break;
      if (centres.length > 5 && apart(next.centre, start.centre) < 0.8 * stride) return { centres, closed: true };
      if (centres.slice(0, -5).some((centre) => apart(centre, next.centre) < 0.8 * stride)) break;
      centres.push(next.centre);
      at = next;
    }
    // The corners of an end face pull the last steps aside.
    return { centres: centres.slice(0, -3), closed: false };
  }
}

/** The longest track from several starts. `size` bounds the band's width. */
export function findTrack(local: Facets, spacing: number, size: number): Track | undefined {
  const band = new Band(local, spacing);
  const flat = dropZ(local.positions);
  const starts = Array.from(sampleIndices(flat.length / 2, 60))
    .filter((i) => Math.abs(local.normals[3 * i + 2]) < 0.9)
    .flatMap((i) => {
      const heading = rightOf(unit([local.normals[3 * i], local.normals[3 * i + 1]]));
      const rough = band.cross(point2At(flat, i), heading, size / 2, 3 * spacing);
      return (rough && band.cross(rough.centre, rough.heading, size / 2, 3 * spacing)) ?? [];
    });
  const width = median(starts.map((start) => start.width));
  const tracks = starts
    .sort((a, b) => Math.abs(a.width - width) - Math.abs(b.width - width))
    .slice(0, 3)
    .map((start): Track => {
      const ahead = band.follow(start, width);
      const behind = ahead.closed
        ? []
        : band.follow({ ...start, heading: step([0, 0], start.heading, -1) }, width).centres;
      return { centres: [...behind.reverse(), start.centre, ...ahead.centres], closed: ahead.closed, width };
    });
  return tracks
    .filter((track) => track.centres.length > 3)
    .sort((a, b) => polylineLength(b.centres) - polylineLength(a.centres))[0];
}
