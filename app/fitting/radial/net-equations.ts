import { Basis } from '../../nurbs/basis.ts';
import { fitCurve } from '../../nurbs/fit-curve.ts';
import { evenBreaks, grevilleOf } from '../../nurbs/knots.ts';
import { SkylineEquations } from '../../nurbs/skyline.ts';
import type { Chart } from './chart.ts';
import { knotsOfAxis, type RadiusNet, type SplineAxis, sizeOfAxis } from './radius-net.ts';

const REACH = 3;

/** Asks that F(u, v) = radius. */
export interface Demand {
  u: number;
  v: number;
  radius: number;
  weight: number;
}

/** The control values of (cos θ, sin θ) as a spline round the chart. */
function waveOf(chart: Chart, { degree, breaks, periodic }: SplineAxis): Float64Array {
  const parameters = breaks.slice(1).flatMap((end, span) => evenBreaks(4, breaks[span], end));
  const points = parameters.map(chart.round.angleAt).flatMap((angle) => [Math.cos(angle), Math.sin(angle)]);
  return fitCurve(Float64Array.from(points), 2, parameters, { degree, breaks, closed: periodic }).points;
}

/**
 * The least-squares equations of a radius net. The two rows at a pole have three unknowns between them, its radius and the
 * tilt of its tangent plane: Bae and Choi's equations 12 and 13, without forcing that plane level.
 */
export class NetEquations {
  private readonly equations: SkylineEquations;
  private solved?: SkylineEquations;
  private readonly basisAlong: Basis;
  private readonly basisRound: Basis;
  private readonly rows: number;
  private readonly columns: number;
  /** Per row of the net: its first unknown. */
  private readonly starts: number[] = [];
  private readonly wave?: Float64Array;
  /** The equation being gathered. */
  private readonly unknowns = new Int32Array(48);
  private readonly factors = new Float64Array(48);
  private readonly target = new Float64Array(1);
  private terms = 0;

  constructor(
    private readonly chart: Chart,
    private readonly along: SplineAxis,
    private readonly round: SplineAxis,
  ) {
    this.basisAlong = new Basis(knotsOfAxis(along), along.degree);
    this.basisRound = new Basis(knotsOfAxis(round), round.degree);
    this.rows = sizeOfAxis(along);
    this.columns = sizeOfAxis(round);
    if (round.degree > 0) this.wave = waveOf(chart, round);
    this.equations = new SkylineEquations(this.numberUnknowns());
  }

  /** Asks that F(u, v) = radius. */
  add(u: number, v: number, radius: number, weight: number, equations: SkylineEquations = this.equations): void {
    const { basisAlong, basisRound } = this;
    const row = basisAlong.evaluate(u);
    const column = basisRound.evaluate(v);
    for (let i = 0; i <= basisAlong.degree; i++) {
      for (let j = 0; j <= basisRound.degree; j++)
        this.term(row + i, column + j, basisAlong.values[i] * basisRound.values[j]);
    }
    this.finish(equations, radius, weight);
  }

  /** Adds `stiffness` times the integral of F's squared Laplacian, on a surface of about the radius `radiusAt(u)`. */
  stiffen(stiffness: number, radiusAt: (u: number) => number): void {
    const { chart, rows, columns, round } = this;
    const places = rows > 1 ? grevilleOf(this.basisAlong.knots, this.along.degree) : [0.5];
    const girthAt = (u: number): number => chart.roundRate(u, radiusAt(u));
    const steps = Array.from({ length: rows - 1 }, (_, i) => {
      const middle = (places[i] + places[i + 1]) / 2;
      return {
        length: (places[i + 1] - places[i]) * chart.alongRate(middle, radiusAt(middle)),
        girth: girthAt(middle),
      };
    });
    const turns = this.turnsBetweenColumns();
    for (let i = 0; i < rows; i++) {
      if (this.rowsFromPole(i) === 0) continue;
      const [above, below] = [steps[i - 1], steps[i]];
      const girth = girthAt(places[i]);
      const height = ((above?.length ?? 0) + (below?.length ?? 0)) / 2 || girth;
      for (let j = 0; j < columns; j++) {
        const [before, after] = [turns[round.periodic ? (j + columns - 1) % columns : j - 1], turns[j]];
        const width = girth * (((before ?? 0) + (after ?? 0)) / 2 || chart.round.sweep);
        if (above && below) {
          this.difference(i, j, i - 1, j, above.girth / (girth * above.length * height));
          this.difference(i, j, i + 1, j, below.girth / (girth * below.length * height));
        }
        if (before && after) {
          this.difference(i, j, i, j + columns - 1, 1 / (girth * before * width));
          this.difference(i, j, i, j + 1, 1 / (girth * after * width));
        }
        this.finish(this.equations, 0, stiffness * width * height);
        // Too faint to bend anything, it settles what neither the points nor the bending do.
        this.term(i, j, 1);
        this.finish(this.equations, radiusAt(places[i]), (1e-6 * stiffness) / (width * height + girth * girth));
      }
    }
  }

  /** Once everything is added, as often as needed. The demands are not kept. Undefined when the net is not determined. */
  solve(demands: Demand[] = []): RadiusNet | undefined {
    const equations = this.equations.copy();
    for (const { u, v, radius, weight } of demands) this.add(u, v, radius, weight, equations);
    const solution = equations.solve(this.solved);
    if (!solution) return undefined;
    this.solved ??= equations;
    const values = Float64Array.from({ length: this.rows * this.columns }, (_, at) => {
      this.term(Math.floor(at / this.columns), at % this.columns, 1);
      let value = 0;
      while (this.terms > 0) value += this.factors[--this.terms] * solution[this.unknowns[this.terms]];
      return value;
    });
    return { along: this.along, round: this.round, values };
  }

  private turnsBetweenColumns(): number[] {
    if (this.columns === 1) return [];
    const angles = grevilleOf(this.basisRound.knots, this.round.degree).map(this.chart.round.angleAt);
    return Array.from({ length: this.columns - (this.round.periodic ? 0 : 1) }, (_, j) => angles[j + 1] - angles[j]);
  }

  private rowsFromPole(row: number): number {
    const { poles } = this.chart;
    return Math.min(poles[0] ? row : REACH, poles[1] ? this.rows - 1 - row : REACH);
  }

  /** Fills `starts`, and returns the first unknown that each unknown shares an equation with. */
  private numberUnknowns(): Int32Array {
    const { starts, rows, columns } = this;
    const firsts: number[] = [];
    for (let i = 0; i < rows; i++) {
      const atPole = this.rowsFromPole(i) < 2;
      if (atPole && (i === 1 || i === rows - 1)) {
        starts.push(starts[i - 1]);
        continue;
      }
      starts.push(firsts.length);
      const reached = Math.max(0, i - REACH);
      for (let j = 0; j < (atPole ? (this.wave ? 3 : 1) : columns); j++) {
        const wraps = this.round.periodic && j >= columns - REACH;
        const wholeRow = atPole || wraps || this.rowsFromPole(reached) < 2;
        firsts.push(starts[reached] + (wholeRow ? 0 : Math.max(0, j - REACH)));
      }
    }
    return Int32Array.from(firsts);
  }

  private term(row: number, column: number, factor: number): void {
    const { unknowns, factors, wave } = this;
    const j = column < this.columns ? column : column - this.columns;
    const fromPole = this.rowsFromPole(row);
    unknowns[this.terms] = this.starts[row] + (fromPole < 2 ? 0 : j);
    factors[this.terms++] = factor;
    if (fromPole !== 1 || !wave) return;
    for (let k = 0; k < 2; k++) {
      unknowns[this.terms] = this.starts[row] + 1 + k;
      factors[this.terms++] = factor * wave[2 * j + k];
    }
  }

  private difference(row: number, column: number, otherRow: number, otherColumn: number, factor: number): void {
    this.term(otherRow, otherColumn, factor);
    this.term(row, column, -factor);
  }

  private finish(equations: SkylineEquations, target: number, weight: number): void {
    this.target[0] = target;
    equations.add(this.unknowns, this.factors, this.terms, this.target, weight);
    this.terms = 0;
  }
}
