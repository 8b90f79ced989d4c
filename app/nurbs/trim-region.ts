import { clamp } from '../geometry/statistics.ts';
import { CurveEvaluator } from './evaluate-curve.ts';
import { breaksOf } from './knots.ts';
import { chordStations } from './stations.ts';
import type { NurbsCurve } from './types.ts';

/** The polygon's chord error, as a share of the loops' extent. */
const CHORD = 2e-6;
const BANDS = 256;

type Segment = [from: number[], to: number[]];

/** The part of a face's parameters inside its loops, as a fine polygon sorted into bands of v. */
export class TrimRegion {
  private readonly bands: Segment[][] = [];
  private readonly lowest: number;
  private readonly bandHeight: number;

  /** Without loops it is the whole plane. */
  constructor(loops: NurbsCurve[][] = []) {
    const heights = loops.flat().flatMap((curve) => [...curve.points.filter((_, i) => i % 2)]);
    this.lowest = heights.reduce((least, v) => Math.min(least, v), Infinity);
    const extent = heights.reduce((most, v) => Math.max(most, v - this.lowest), 0);
    this.bandHeight = extent / BANDS;
    if (loops.length > 0) this.bands = Array.from({ length: BANDS }, () => []);
    for (const loop of loops) {
      const corners = loop.flatMap((curve) => polygonOf(curve, CHORD * extent));
      corners.forEach((from, i) => {
        const to = corners[(i + 1) % corners.length];
        const [first, last] = [this.bandOf(Math.min(from[1], to[1])), this.bandOf(Math.max(from[1], to[1]))];
        for (let band = first; band <= last; band++) this.bands[band].push([from, to]);
      });
    }
  }

  contains(u: number, v: number): boolean {
    if (this.bands.length === 0) return true;
    let inside = false;
    for (const [from, to] of this.bands[this.bandOf(v)]) {
      if (from[1] <= v === to[1] <= v) continue;
      if (from[0] + ((v - from[1]) / (to[1] - from[1])) * (to[0] - from[0]) > u) inside = !inside;
    }
    return inside;
  }

  /** The closest (u, v) on a loop. */
  nearest(u: number, v: number): [number, number] {
    const own = this.bandOf(v);
    let best: [number, number] = [u, v];
    let least = Infinity;
    for (let away = 0; away < BANDS && (away - 1) * this.bandHeight < least; away++) {
      for (const band of away ? [own - away, own + away] : [own]) {
        for (const [from, to] of this.bands[band] ?? []) {
          const [du, dv] = [to[0] - from[0], to[1] - from[1]];
          const share = clamp(((u - from[0]) * du + (v - from[1]) * dv) / (du * du + dv * dv) || 0, 0, 1);
          const gap = Math.sqrt((from[0] + share * du - u) ** 2 + (from[1] + share * dv - v) ** 2);
          if (gap < least) [best, least] = [[from[0] + share * du, from[1] + share * dv], gap];
        }
      }
    }
    return best;
  }

  private bandOf(v: number): number {
    return clamp(Math.floor((v - this.lowest) / this.bandHeight) || 0, 0, BANDS - 1);
  }
}

/** Without the curve's last point, which is the next curve's first. */
function polygonOf(curve: NurbsCurve, chord: number): number[][] {
  const evaluator = new CurveEvaluator(curve);
  const pointAt = (t: number): number[] => evaluator.point(t);
  return chordStations(pointAt, breaksOf(curve.knots, curve.degree), chord).slice(0, -1).map(pointAt);
}
