import type { Chart, Samples } from './chart.ts';
import { type RadiusNet, type SplineAxis, sizeOfAxis } from './radius-net.ts';
import { type Residuals, trustOf } from './residuals.ts';

export interface Accuracy {
  noiseMm: number;
  toleranceMm: number;
}

const MOST_SPANS = 96;
/** In a cell: to count toward its strip, and to be judged alone. */
const [FEWEST_IN_STRIP, FEWEST_ALONE] = [4, 10];

/** Sums over the points of one knot cell. The pairs are along, then round. */
interface Cell {
  points: number;
  weight: number;
  squares: number;
  radius: number;
  ripple: [number, number];
  rippleNorm: [number, number];
}

/**
 * The error of shape worth removing. A tolerance near the noise asks for all that the points can tell, since the fit
 * averages the noise away; a loose one asks for a light model.
 */
export function shapeAllowance({ noiseMm, toleranceMm }: Accuracy): number {
  return Math.max(0.05 * toleranceMm, 0.4 * Math.sqrt(Math.max(0, toleranceMm ** 2 - 4 * noiseMm ** 2)));
}

/** What a cubic span cannot follow is left as one ripple across it, so that is what each cell is searched for. */
function sumCells(samples: Samples, { along, round }: RadiusNet, residuals: Residuals, scale: number): Cell[] {
  const columns = round.breaks.length - 1;
  const cells = Array.from(
    { length: (along.breaks.length - 1) * columns },
    (): Cell => ({ points: 0, weight: 0, squares: 0, radius: 0, ripple: [0, 0], rippleNorm: [0, 0] }),
  );
  residuals.distances.forEach((distance, i) => {
    const cell = cells[residuals.cells[i]];
    const weight = samples.confidence[i] * trustOf(distance, scale);
    cell.points++;
    cell.weight += weight;
    cell.squares += weight * distance * distance;
    cell.radius = samples.radius[i];
    for (let k = 0; k < 2; k++) {
      const { breaks } = k ? round : along;
      const span = k ? residuals.cells[i] % columns : Math.floor(residuals.cells[i] / columns);
      const wave = Math.cos(
        (2 * Math.PI * ((k ? samples.v : samples.u)[i] - breaks[span])) / (breaks[span + 1] - breaks[span]),
      );
      cell.ripple[k] += weight * distance * wave;
      cell.rippleNorm[k] += weight * wave * wave;
    }
  });
  return cells;
}

const gainOf = (cell: Cell, k: number): number => cell.ripple[k] ** 2 / cell.rippleNorm[k] || 0;

/** About 1 when the cell holds only noise. */
const significanceOf = (cell: Cell, k: number): number => (gainOf(cell, k) * cell.points) / cell.squares || 0;

/** Whether a knot through this strip of cells removes more error of shape than it lets in noise (Mallows' Cp). */
function ripples(strip: Cell[], k: number, allowance: number): boolean {
  const sum = (of: (cell: Cell) => number): number => strip.reduce((total, cell) => total + of(cell), 0);
  const excess = sum((cell) => significanceOf(cell, k)) - strip.length;
  const worthwhile = sum((cell) => gainOf(cell, k)) > allowance ** 2 * sum((cell) => cell.weight);
  return worthwhile && excess > Math.max(strip.length, 3 * Math.sqrt(2 * strip.length) + 2);
}

/** Whether the cell is beyond the limit by more than chance. */
const misses = (cell: Cell, limit: number): boolean =>
  cell.squares > cell.weight * limit ** 2 * (1 + 4 * Math.sqrt(2 / cell.points));

function withSplits(axis: SplineAxis, wanted: Map<number, number>): SplineAxis {
  const room = axis.degree === 0 ? 0 : MOST_SPANS - (axis.breaks.length - 1);
  const worst = [...wanted].sort((a, b) => b[1] - a[1]).slice(0, Math.max(0, room));
  const added = worst.map(([span]) => (axis.breaks[span] + axis.breaks[span + 1]) / 2);
  return { ...axis, breaks: [...axis.breaks, ...added].sort((a, b) => a - b) };
}

export interface Splits {
  along: SplineAxis;
  round: SplineAxis;
  /** Whether any knot was added. */
  finer: boolean;
}

/** Halves the spans whose residuals are not noise, and those that cross a region beyond the tolerance. */
export function splitSpans(
  chart: Chart,
  samples: Samples,
  net: RadiusNet,
  residuals: Residuals,
  scale: number,
  accuracy: Accuracy,
): Splits {
  const axes = [net.along, net.round];
  const columns = net.round.breaks.length - 1;
  const limit = Math.max(accuracy.toleranceMm, 1.2 * accuracy.noiseMm);
  const strips = axes.map((axis) => axis.breaks.slice(1).map((): Cell[] => []));
  const wanted = axes.map(() => new Map<number, number>());
  const want = (k: number, span: number, urgency: number): void => {
    wanted[k].set(span, (wanted[k].get(span) ?? 0) + urgency);
  };
  const cells = sumCells(samples, net, residuals, scale);
  const spansOf = (at: number): number[] => [Math.floor(at / columns), at % columns];
  cells.forEach((cell, at) => {
    if (cell.points >= FEWEST_IN_STRIP) for (const k of [0, 1]) strips[k][spansOf(at)[k]].push(cell);
  });
  const missedShares = strips.map((own) =>
    own.map((strip) => strip.filter((cell) => misses(cell, limit)).length / strip.length),
  );
  cells.forEach((cell, at) => {
    if (cell.points < FEWEST_ALONE || !misses(cell, limit)) return;
    const spans = spansOf(at);
    const u = (net.along.breaks[spans[0]] + net.along.breaks[spans[0] + 1]) / 2;
    const rates = [chart.alongRate(u, cell.radius), chart.round.sweep * chart.roundRate(u, cell.radius)];
    // Across the cell's longer side, unless its ripple or a whole strip of misses shows an edge that runs the other way.
    const [along, round] = axes.map(({ degree, breaks }, k) => {
      const side = Math.sign(degree) * rates[k] * (breaks[spans[k] + 1] - breaks[spans[k]]);
      return side * Math.sqrt(4 + significanceOf(cell, k)) * (0.2 + missedShares[k][spans[k]]) ** 2;
    });
    const k = along > round ? 0 : 1;
    want(k, spans[k], cell.squares);
  });
  strips.forEach((own, k) => {
    own.forEach((strip, span) => {
      if (ripples(strip, k, shapeAllowance(accuracy)))
        want(
          k,
          span,
          strip.reduce((sum, cell) => sum + gainOf(cell, k), 0),
        );
    });
  });
  const [along, round] = axes.map((axis, k) => withSplits(axis, wanted[k]));
  return { along, round, finer: sizeOfAxis(along) * sizeOfAxis(round) > net.values.length };
}
