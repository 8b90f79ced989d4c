import { KdTree } from '../geometry/kd-tree.ts';
import { clamp } from '../geometry/statistics.ts';
import { CurveEvaluator, isClosedCurve } from './evaluate-curve.ts';
import { breaksOf, evenBreaks, wrapInto } from './knots.ts';
import type { NurbsCurve } from './types.ts';

/** Enough that the closest seeds lie on the right branch unless two branches all but touch. */
const LEAST_SEEDS = 512;
const RIVALS = 6;

/** The closest point on a curve of up to three dimensions. Queries allocate nothing. */
export class CurveProjector {
  /** After `project`: the parameter, the point there and the first derivative. */
  t = 0;
  readonly foot: Float64Array;
  readonly tangent: Float64Array;
  private readonly evaluator: CurveEvaluator;
  private readonly closed: boolean;
  private seeds?: { tree: KdTree; parameters: number[]; spans: number[] };

  constructor(readonly curve: NurbsCurve) {
    this.evaluator = new CurveEvaluator(curve);
    this.closed = isClosedCurve(curve);
    this.foot = new Float64Array(curve.dimension);
    this.tangent = new Float64Array(curve.dimension);
  }

  /** The distance. With `start` it only descends from that parameter, which is faster and keeps to that branch. */
  project(point: ArrayLike<number>, start?: number): number {
    if (start !== undefined) return this.descend(point, start);
    this.seeds ??= this.sow();
    const { tree, parameters, spans } = this.seeds;
    const { dimension } = this.curve;
    const count = tree.kNearest(point[0], dimension > 1 ? point[1] : 0, dimension > 2 ? point[2] : 0, RIVALS);
    let least = this.descend(point, parameters[tree.found[0]]);
    // Inside a corner or between two branches, each side has its own closest point.
    for (let k = 1; k < count; k++) {
      const seed = tree.found[k];
      let besideCloser = false;
      for (let j = 0; j < k; j++)
        besideCloser ||= Math.abs(tree.found[j] - seed) === 1 && spans[tree.found[j]] === spans[seed];
      if (besideCloser) continue;
      const kept = this.t;
      const other = this.descend(point, parameters[seed]);
      if (other < least) least = other;
      else this.moveTo(point, kept);
    }
    return least;
  }

  private sow(): { tree: KdTree; parameters: number[]; spans: number[] } {
    const breaks = breaksOf(this.curve.knots, this.curve.degree);
    const pieces = breaks.slice(1).map((end, span) => [breaks[span], end]);
    const lengths = pieces.map(([start, end]) => {
      const [from, middle, to] = evenBreaks(2, start, end).map((t) => this.evaluator.point(t));
      return Math.hypot(...from.map((x, k) => x - middle[k])) + Math.hypot(...to.map((x, k) => x - middle[k]));
    });
    const step = lengths.reduce((sum, length) => sum + length) / Math.max(LEAST_SEEDS, 4 * pieces.length) || 1;
    const bySpan = pieces.map(([start, end], span) =>
      evenBreaks(
        Math.max(2, Math.ceil(lengths[span] / step)),
        start + 1e-6 * (end - start),
        end - 1e-6 * (end - start),
      ),
    );
    const parameters = bySpan.flat();
    const positions = Float64Array.from(parameters.flatMap((t) => [...this.evaluator.point(t), 0, 0].slice(0, 3)));
    return { tree: new KdTree(positions), parameters, spans: bySpan.flatMap((own, span) => own.map(() => span)) };
  }

  /** Returns the squared distance. */
  private moveTo(point: ArrayLike<number>, t: number): number {
    const { dimension } = this.curve;
    const { domain } = this.evaluator;
    this.t = this.closed ? wrapInto(t, domain[0], domain[1]) : clamp(t, domain[0], domain[1]);
    const values = this.evaluator.evaluate(this.t);
    let squared = 0;
    for (let k = 0; k < dimension; k++) {
      this.foot[k] = values[k];
      this.tangent[k] = values[dimension + k];
      squared += (values[k] - point[k]) * (values[k] - point[k]);
    }
    return squared;
  }

  /** Newton's method, halving any step that does not come closer. */
  private descend(point: ArrayLike<number>, start: number): number {
    const { dimension } = this.curve;
    const { values, domain } = this.evaluator;
    const period = domain[1] - domain[0];
    let squared = this.moveTo(point, start);
    let limit = period / 8;
    for (let iteration = 0; iteration < 80; iteration++) {
      let [pull, speed, bend] = [0, 0, 0];
      for (let k = 0; k < dimension; k++) {
        pull += (point[k] - values[k]) * values[dimension + k];
        speed += values[dimension + k] * values[dimension + k];
        bend += (point[k] - values[k]) * values[2 * dimension + k];
      }
      const from = this.t;
      let step = clamp(pull / Math.max(speed - bend, 0.1 * speed), -limit, limit);
      if (!this.closed) step = clamp(from + step, domain[0], domain[1]) - from;
      if (!(step * step * speed > 1e-14 * squared && Math.abs(step) > 1e-14 * period)) break;
      const trial = this.moveTo(point, from + step);
      if (trial <= squared) squared = trial;
      else this.moveTo(point, from);
      if (trial >= squared && this.t === from) limit = Math.abs(step) / 2;
    }
    return Math.sqrt(squared);
  }
}
