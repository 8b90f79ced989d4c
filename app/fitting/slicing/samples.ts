import { median, robustSigma } from '../../geometry/statistics.ts';
import type { Point2 } from './contour.ts';
import { apart, minus, step, unit, wedge } from './point2.ts';

/** The mean of the points on a short stretch of a contour. */
export interface Sample {
  point: Point2;
  /** One over its variance. */
  weight: number;
}

/** What one more number in a model must save, in squared deviations, to be worth having. */
export const PARAMETER_COST = 10;

/** Sums points by their place along a contour. */
export class SampleBins {
  private readonly bins = new Map<number, { x: number; y: number; count: number }>();

  constructor(private readonly stretch: number) {}

  add(along: number, x: number, y: number, weight = 1): void {
    const key = Math.floor(along / this.stretch);
    const bin = this.bins.get(key);
    if (!bin) this.bins.set(key, { x: weight * x, y: weight * y, count: weight });
    else {
      bin.x += weight * x;
      bin.y += weight * y;
      bin.count += weight;
    }
  }

  /** In order. `sigma` is the deviation of one point; no sample is trusted to better than `slack`. */
  samples(sigma: number, slack: number): Sample[] {
    const bins = [...this.bins].sort(([a], [b]) => a - b).map(([, bin]) => bin);
    const points = bins.map(({ x, y, count }): Point2 => [x / count, y / count]);
    const variances = bins.map(({ count }) => (sigma * sigma) / count);
    // Errors that neighbours share, as along a laser stripe, do not average out: they show as roughness.
    const unexplained = points.length > 12 ? roughnessOf(points) ** 2 - median(variances) : 0;
    const floor = Math.max(slack * slack, unexplained);
    return points.map((point, i) => ({ point, weight: 1 / (variances[i] + floor) }));
  }
}

/** The deviation of each point from the cubic through its four neighbours, scaled to that of one point. */
function roughnessOf(points: Point2[]): number {
  const residuals = points.slice(4).map((_, first) => {
    const [a, b, middle, c, d] = points.slice(first, first + 5);
    const places = [
      -apart(a, b) - apart(b, middle),
      -apart(b, middle),
      apart(c, middle),
      apart(c, middle) + apart(c, d),
    ];
    const shares = places.map((own, i) =>
      places.reduce((all, other, k) => (k === i ? all : (all * other) / (other - own)), 1),
    );
    const guess = [a, b, c, d].reduce((sum, point, i) => step(sum, point, shares[i]), [0, 0]);
    return wedge(unit(minus(c, b)), minus(middle, guess)) / Math.hypot(1, ...shares) || 0;
  });
  return robustSigma(residuals);
}
