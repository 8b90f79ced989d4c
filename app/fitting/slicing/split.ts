import { toDegrees } from '../../geometry/vec3.ts';
import type { Arc, Point2, Segment } from './contour.ts';
import { Moments } from './moments.ts';
import { inner, minus, step, turn } from './point2.ts';
import { PARAMETER_COST, type Sample } from './samples.ts';
import { line } from './segment.ts';

/** A segment on the samples from `first` up to, but without, `end`. */
export interface Piece {
  segment: Segment;
  first: number;
  end: number;
  /** Its squared deviations, and the cost of its numbers. */
  cost: number;
}

const LINE_COST = 2 * PARAMETER_COST;
const ARC_COST = 3 * PARAMETER_COST;
/** A sample that straddles a corner belongs to neither side. */
const SKIP_COST = 1.2 * PARAMETER_COST;

function momentsOf(samples: Sample[]): Moments {
  const moments = new Moments(samples[0].point);
  for (const { point, weight } of samples) moments.add(point[0], point[1], weight);
  return moments;
}

function lineOn(samples: Sample[]): Segment {
  const moments = momentsOf(samples);
  const { direction } = moments.line();
  const footOf = ({ point }: Sample): Point2 =>
    step(moments.centroid, direction, inner(minus(point, moments.centroid), direction));
  return line(footOf(samples[0]), footOf(samples[samples.length - 1]));
}

function arcOn(samples: Sample[]): Arc {
  const { centre, radius } = momentsOf(samples).circle();
  const radials = samples.map(({ point }) => minus(point, centre));
  const sweep = toDegrees(radials.slice(1).reduce((sum, radial, i) => sum + turn(radials[i], radial), 0));
  const start = toDegrees(turn([1, 0], radials[0]));
  return { kind: 'arc', centre, radius, start, sweep: Math.sign(sweep) * Math.min(359.9, Math.abs(sweep)) };
}

/** The whole circle, if it leaves no more than noise: most holes need no search for breaks. */
export function circleThrough(samples: Sample[]): Arc | undefined {
  if (momentsOf(samples).circleError() > 0.8 * samples.length + ARC_COST) return undefined;
  const arc = arcOn(samples);
  return Math.abs(arc.sweep) > 180 ? { ...arc, start: 0, sweep: 360 * Math.sign(arc.sweep) } : undefined;
}

/** The cheapest way to describe ordered samples as lines and arcs, by dynamic programming over the breaks. */
export function splitIntoPieces(samples: Sample[]): Piece[] {
  const flat = Float64Array.from(samples.flatMap(({ point, weight }) => [...point, weight]));
  const totals = new Float64Array(samples.length + 1);
  const firsts = new Int32Array(samples.length + 1);
  const kinds: ('skip' | 'line' | 'arc')[] = [];
  for (let end = 1; end <= samples.length; end++) {
    [totals[end], firsts[end], kinds[end]] = [totals[end - 1] + SKIP_COST, end - 1, 'skip'];
    const moments = new Moments(samples[end - 1].point);
    for (let first = end - 1; first >= 0; first--) {
      moments.add(flat[3 * first], flat[3 * first + 1], flat[3 * first + 2]);
      if (end - first < 2) continue;
      const asLine = moments.lineError() + LINE_COST;
      const asArc = end - first > 3 && asLine > ARC_COST ? moments.circleError() + ARC_COST : Infinity;
      const total = totals[first] + Math.min(asLine, asArc);
      if (total < totals[end]) [totals[end], firsts[end], kinds[end]] = [total, first, asArc < asLine ? 'arc' : 'line'];
      else if (end - first > 3 && total > totals[end] + 10 * ARC_COST) break;
    }
  }
  const pieces: Piece[] = [];
  for (let end = samples.length; end > 0; end = firsts[end]) {
    if (kinds[end] === 'skip') continue;
    const first = firsts[end];
    const segment = (kinds[end] === 'arc' ? arcOn : lineOn)(samples.slice(first, end));
    pieces.unshift({ segment, first, end, cost: totals[end] - totals[first] });
  }
  return pieces;
}
