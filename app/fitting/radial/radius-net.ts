import { Basis } from '../../nurbs/basis.ts';
import { clampedKnots, periodicKnots } from '../../nurbs/knots.ts';

/** One direction of a spline on [0, 1]. */
export interface SplineAxis {
  degree: number;
  breaks: number[];
  periodic: boolean;
}

/** The direction in which the radius does not change. */
export const CONSTANT: SplineAxis = { degree: 0, breaks: [0, 1], periodic: false };

/** The single-valued function F(u, v): a shape's radius in a chart. */
export interface RadiusNet {
  along: SplineAxis;
  round: SplineAxis;
  /** The distinct control values, at i · sizeOfAxis(round) + j. */
  values: Float64Array;
}

export const constantNet = (radius: number): RadiusNet => ({
  along: CONSTANT,
  round: CONSTANT,
  values: Float64Array.of(radius),
});

export const knotsOfAxis = ({ degree, breaks, periodic }: SplineAxis): Float64Array =>
  (periodic ? periodicKnots : clampedKnots)(breaks, degree);

/** How many distinct control values the direction has. */
export const sizeOfAxis = ({ degree, breaks, periodic }: SplineAxis): number =>
  breaks.length - 1 + (periodic ? 0 : degree);

export class RadiusEvaluator {
  /** After `at`: ∂F/∂u and ∂F/∂v, and the spans that (u, v) is in. */
  slopeAlong = 0;
  slopeRound = 0;
  spanAlong = 0;
  spanRound = 0;
  private readonly along: Basis;
  private readonly round: Basis;
  private readonly columns: number;

  constructor(readonly net: RadiusNet) {
    this.along = new Basis(knotsOfAxis(net.along), net.along.degree);
    this.round = new Basis(knotsOfAxis(net.round), net.round.degree);
    this.columns = sizeOfAxis(net.round);
  }

  at(u: number, v: number): number {
    const { along, round, columns } = this;
    const { values } = this.net;
    this.spanAlong = along.evaluate(u);
    this.spanRound = round.evaluate(v);
    let radius = 0;
    let slopeAlong = 0;
    let slopeRound = 0;
    for (let i = 0; i <= along.degree; i++) {
      let value = 0;
      let slope = 0;
      for (let j = 0; j <= round.degree; j++) {
        const column = this.spanRound + j;
        const control = values[(this.spanAlong + i) * columns + (column < columns ? column : column - columns)];
        value += round.values[j] * control;
        slope += round.values[round.degree + 1 + j] * control;
      }
      radius += along.values[i] * value;
      slopeAlong += along.values[along.degree + 1 + i] * value;
      slopeRound += along.values[i] * slope;
    }
    this.slopeAlong = slopeAlong;
    this.slopeRound = slopeRound;
    return radius;
  }
}
