import { findSpan } from './knots.ts';

/** The B-spline basis of one knot vector. Each span is turned into polynomials on first use; evaluation allocates nothing. */
export class Basis {
  /** After `evaluate`: the k-th derivative of the j-th non-zero function, at k · (degree + 1) + j. */
  readonly values: Float64Array;
  /** Per span, function and power of x = (t − span start) / span width. */
  private readonly coefficients: Float64Array;
  private readonly expanded: Uint8Array;
  private span: number;

  constructor(
    readonly knots: Float64Array,
    readonly degree: number,
  ) {
    const size = degree + 1;
    this.values = new Float64Array(size * Math.max(3, size));
    this.coefficients = new Float64Array(knots.length * size * size);
    this.expanded = new Uint8Array(knots.length);
    this.span = findSpan(knots, degree, knots[degree]);
  }

  /**
   * Fills `values` up to the derivative of `order` (at most 2 or the degree, whichever is more) and returns the index
   * of the first of the degree + 1 control points that act at t. Outside the domain it extends the end spans.
   */
  evaluate(t: number, order = 0): number {
    const { knots, degree, values, coefficients } = this;
    if (!(t >= knots[this.span] && t < knots[this.span + 1])) this.span = findSpan(knots, degree, t);
    const { span } = this;
    if (!this.expanded[span]) this.expand(span);
    const size = degree + 1;
    const perWidth = 1 / (knots[span + 1] - knots[span]);
    const x = (t - knots[span]) * perWidth;
    for (let j = 0, at = span * size * size; j < size; j++, at += size) {
      let value = coefficients[at + degree];
      let slope = 0;
      let halfBend = 0;
      for (let power = degree - 1; power >= 0; power--) {
        halfBend = halfBend * x + slope;
        slope = slope * x + value;
        value = value * x + coefficients[at + power];
      }
      values[j] = value;
      values[size + j] = slope * perWidth;
      values[2 * size + j] = 2 * halfBend * perWidth * perWidth;
      for (let k = 3; k <= order; k++) values[k * size + j] = this.derivative(at, k, x) * perWidth ** k;
    }
    return span - degree;
  }

  private derivative(at: number, order: number, x: number): number {
    let sum = 0;
    for (let power = this.degree; power >= order; power--) {
      let term = this.coefficients[at + power];
      for (let k = 0; k < order; k++) term *= power - k;
      sum = sum * x + term;
    }
    return sum;
  }

  /** The Cox-de Boor recurrence, on polynomials. */
  private expand(span: number): void {
    const { knots, degree } = this;
    const size = degree + 1;
    const start = knots[span];
    const width = knots[span + 1] - start;
    let lower = new Float64Array(size * size);
    lower[0] = 1;
    for (let level = 1; level <= degree; level++) {
      const higher = new Float64Array(size * size);
      for (let j = 0; j < level; j++) {
        const left = knots[span + j + 1 - level];
        const right = knots[span + j + 1];
        for (let power = 0; power < level; power++) {
          const share = lower[j * size + power] / (right - left);
          higher[j * size + power] += share * (right - start);
          higher[j * size + power + 1] -= share * width;
          higher[(j + 1) * size + power] += share * (start - left);
          higher[(j + 1) * size + power + 1] += share * width;
        }
      }
      lower = higher;
    }
    this.coefficients.set(lower, span * size * size);
    this.expanded[span] = 1;
  }
}
