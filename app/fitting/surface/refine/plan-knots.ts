import { distance, vec3At } from '../../../geometry/vec3.ts';
import { columnsOf, type Layout, type Net, rowsOf } from '../net.ts';
import { FIELD, RECORD } from '../solve/layout.ts';
import type { PointSet } from '../solve/point-set.ts';

export interface Goal {
  toleranceMm: number;
  noiseMm: number;
  mostControlPoints: number;
}

export interface KnotPlan {
  /** Absent when no knot would help. */
  layout?: Layout;
  /** The sum of squares that the chosen cells have to lose, for telling whether refinement still gains. */
  misfit: number;
}

/** A cell with fewer points would leave its halves to the regularisation. */
const FEWEST_IN_CELL = 6;

/** The analysis of variance of one knot cell's residuals, over its 4 × 4 bins. */
interface CellResiduals {
  count: number;
  weight: number;
  squares: number;
  /** Of the scatter inside the bins, which no knot can remove. */
  variance: number;
  /** The sum of squares that the bins explain beyond chance: all of them, the four along u, and the four along v. */
  pattern: number;
  along: [number, number];
}

function analyseCells({ records, bins, count }: PointSet, cells: number, noiseMm: number): CellResiduals[] {
  const [weights, sums] = [new Float64Array(16 * cells), new Float64Array(16 * cells)];
  const [counts, squares] = [new Uint32Array(cells), new Float64Array(cells)];
  for (let k = 0, at = 0; k < count; k++, at += RECORD) {
    const weight = records[at + FIELD.weight];
    if (weight === 0) continue;
    const residual = records[at + FIELD.distance];
    weights[bins[k]] += weight;
    sums[bins[k]] += weight * residual;
    squares[bins[k] >> 4] += weight * residual * residual;
    counts[bins[k] >> 4]++;
  }
  const explain = (cell: number, groups: number, groupStride: number, memberStride: number): [number, number] => {
    let [explained, filled] = [0, 0];
    for (let group = 0; group < groups; group++) {
      let [weight, sum] = [0, 0];
      for (let member = 0; member < 16 / groups; member++) {
        weight += weights[16 * cell + group * groupStride + member * memberStride];
        sum += sums[16 * cell + group * groupStride + member * memberStride];
      }
      if (weight > 0) [explained, filled] = [explained + (sum * sum) / weight, filled + 1];
    }
    return [explained, filled];
  };
  return Array.from(counts, (size, cell) => {
    const [all, alongU, alongV] = [explain(cell, 16, 1, 0), explain(cell, 4, 4, 1), explain(cell, 4, 1, 4)];
    // The cloud's noise counts as a few points more, which steadies the estimate in a nearly empty cell.
    const variance = (squares[cell] - all[0] + 4 * noiseMm ** 2) / (size - all[1] + 4);
    // The fit has already used up about one degree of freedom per cell.
    const beyondChance = ([explained, filled]: number[]): number => explained - Math.max(0, filled - 0.7) * variance;
    const weight = weights.subarray(16 * cell, 16 * cell + 16).reduce((sum, value) => sum + value);
    return {
      count: size,
      weight,
      squares: squares[cell],
      variance,
      pattern: beyondChance(all),
      along: [beyondChance(alongU), beyondChance(alongV)],
    };
  });
}

/** The directions in which to halve a cell: the one along which its residuals vary, or failing that its longer side. */
function directionsFor({ along, pattern }: CellResiduals, net: Net, i: number, j: number): number[] {
  const columns = columnsOf(net);
  const node = (down: number, right: number): number => (i + down) * columns + ((j + right) % columns);
  const side = (a: number, b: number): number => distance(vec3At(net.points, a), vec3At(net.points, b));
  const sides = [
    side(node(1, 1), node(2, 1)) + side(node(1, 2), node(2, 2)),
    side(node(1, 1), node(1, 2)) + side(node(2, 1), node(2, 2)),
  ];
  const telling = pattern > 0 && Math.max(...along) > 0.5 * pattern;
  return [0, 1].filter((k) =>
    telling ? along[k] > 0.5 * along[1 - k] && sides[k] > 0.1 * sides[1 - k] : sides[k] > 0.6 * sides[1 - k],
  );
}

/** Per direction and span, what halving it would gain; zero where it is not called for. */
function spanGains(cells: CellResiduals[], net: Net, { toleranceMm, noiseMm }: Goal): Float64Array[] {
  const spansV = net.breaksV.length - 1;
  const perSpan = (): Float64Array[] => [new Float64Array(net.breaksU.length - 1), new Float64Array(spansV)];
  const [gains, patterns, weights, chances, counts] = [perSpan(), perSpan(), perSpan(), perSpan(), perSpan()];
  // Error that is not noise may take up what the tolerance leaves over the noise, and at least a quarter of it.
  const allowed = Math.max(toleranceMm / 4, noiseMm / 4, toleranceMm - noiseMm) ** 2;
  for (const [index, cell] of cells.entries()) {
    const spans = [Math.floor(index / spansV), index % spansV];
    for (const [k, span] of spans.entries()) {
      patterns[k][span] += cell.along[k];
      weights[k][span] += cell.weight;
      chances[k][span] += cell.count > 0 ? 8 * cell.variance ** 2 : 0;
      counts[k][span] += cell.count;
    }
    if (cell.count < FEWEST_IN_CELL || cell.squares < toleranceMm ** 2 * Math.max(cell.weight, 15)) continue;
    const patterned = cell.pattern > Math.max(18 * cell.variance, allowed * cell.weight);
    // Detail finer than the bins looks like scatter, but like more of it than the cloud has.
    const hiddenDetail = cell.count > 200 && cell.variance > (1.5 * Math.max(noiseMm, toleranceMm)) ** 2;
    if (!patterned && !hiddenDetail) continue;
    for (const k of directionsFor(cell, net, spans[0], spans[1]))
      gains[k][spans[k]] += patterned ? cell.pattern : cell.squares;
  }
  return gains.map((direction, k) =>
    direction.map((gain, span) => {
      const crowded = counts[k][span] >= FEWEST_IN_CELL * gains[1 - k].length;
      const needed = Math.max(2.5 * Math.sqrt(chances[k][span]), allowed * weights[k][span] * 0.5);
      return crowded && patterns[k][span] > needed ? Math.max(gain, patterns[k][span]) : gain;
    }),
  );
}

/** Halves the knot spans whose residuals show a pattern that noise does not explain and the tolerance does not allow. */
export function planKnots(points: PointSet, net: Net, goal: Goal): KnotPlan {
  const cells = analyseCells(points, (net.breaksU.length - 1) * (net.breaksV.length - 1), goal.noiseMm);
  const wanted = spanGains(cells, net, goal)
    .flatMap((gains, direction) => Array.from(gains, (gain, span) => ({ gain, direction, span })))
    .filter(({ gain }) => gain > 0)
    .sort((a, b) => b.gain - a.gain);
  const old = [net.breaksU, net.breaksV];
  const added: number[][] = [[], []];
  for (const { direction, span } of wanted) {
    const size = (rowsOf(net) + added[0].length + 1 - direction) * (columnsOf(net) + added[1].length + direction);
    if (size <= goal.mostControlPoints) added[direction].push((old[direction][span] + old[direction][span + 1]) / 2);
  }
  const [breaksU, breaksV] = old.map((breaks, k) => [...breaks, ...added[k]].sort((a, b) => a - b));
  return {
    layout: added.flat().length > 0 ? { breaksU, breaksV, wraps: net.wraps, poles: net.poles } : undefined,
    misfit: wanted.reduce((sum, { gain }) => sum + gain, 0),
  };
}
