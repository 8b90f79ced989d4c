import type { SurfaceEvaluator } from './evaluate-surface.ts';
import { breaksOf, evenBreaks } from './knots.ts';

/** Radians. Keeps a small round feature round however loose the chord error. */
const MOST_TURN = 0.5;

/** The size of the part of the vector at `of` that is perpendicular to the one at `to`. */
function across(s: Float64Array, of: number, to: number): number {
  let [own, shared, other] = [0, 0, 0];
  for (let k = 0; k < 3; k++) {
    own += s[of + k] * s[of + k];
    shared += s[of + k] * s[to + k];
    other += s[to + k] * s[to + k];
  }
  return Math.sqrt(Math.max(0, own - (other > 0 ? (shared * shared) / other : 0)));
}

/** Segments per unit parameter so that a parameter line sags by at most `sag`. */
function densityOf(s: Float64Array, tangent: number, bend: number, sag: number): number {
  const bending = across(s, bend, tangent);
  const bySag = Math.sqrt(bending / (8 * sag));
  const byTurn = bending / (MOST_TURN * Math.hypot(s[tangent], s[tangent + 1], s[tangent + 2]));
  return byTurn > bySag ? Math.min(byTurn, 3 * bySag) : bySag;
}

function probesOf(breaks: number[]): { t: number; span: number }[] {
  const perSpan = breaks.length > 100 ? 2 : Math.max(3, Math.ceil(24 / breaks.length));
  return breaks.slice(1).flatMap((end, span) =>
    evenBreaks(perSpan - 1, 1e-3, 1 - 1e-3).map((share) => ({
      t: breaks[span] + share * (end - breaks[span]),
      span,
    })),
  );
}

/** Segments per unit parameter in each span of u and of v. */
function spanDensities(evaluator: SurfaceEvaluator, breaks: number[][], chordMm: number): Float64Array[] {
  const [inU, inV] = breaks.map((own) => Float64Array.from(own.slice(1), (end, span) => 1 / (end - own[span])));
  const twists = new Float64Array(inU.length * inV.length);
  const { normal } = evaluator;
  const [probesU, probesV] = breaks.map(probesOf);
  for (const { t: u, span: i } of probesU) {
    for (const { t: v, span: j } of probesV) {
      const s = evaluator.evaluate(u, v, 2);
      evaluator.crossTangents();
      inU[i] = Math.max(inU[i], densityOf(s, 3, 9, 0.4 * chordMm));
      inV[j] = Math.max(inV[j], densityOf(s, 6, 15, 0.4 * chordMm));
      const twist = Math.abs(s[12] * normal[0] + s[13] * normal[1] + s[14] * normal[2]);
      twists[i * inV.length + j] = Math.max(twists[i * inV.length + j], twist);
    }
  }
  // A cell's diagonal sags by a quarter of its twist times its two sides.
  twists.forEach((twist, cell) => {
    const [i, j] = [Math.floor(cell / inV.length), cell % inV.length];
    const shortfall = Math.max(1, Math.sqrt(twist / (4 * 0.4 * chordMm * inU[i] * inV[j])));
    inU[i] *= shortfall;
    inV[j] *= shortfall;
  });
  return [inU, inV];
}

/** The u and the v of grid lines whose triangles keep within `chordMm` of the surface, or within the budget. */
export function gridStations(evaluator: SurfaceEvaluator, chordMm: number, maxTriangles: number): number[][] {
  const { knotsU, knotsV, degreeU, degreeV } = evaluator.surface;
  const breaks = [breaksOf(knotsU, degreeU), breaksOf(knotsV, degreeV)];
  const densities = spanDensities(evaluator, breaks, chordMm);
  for (let share = 1; ; share *= 0.9) {
    const wanted = breaks.map((own, k) => densities[k].map((density, i) => share * density * (own[i + 1] - own[i])));
    const counts = wanted.map((own) => own.map((count) => Math.ceil(count - 1e-9)));
    const [totalU, totalV] = counts.map((own) => own.reduce((sum, count) => sum + count));
    const fewest = counts.every((own) => own.every((count) => count === 1));
    if (2 * totalU * totalV > maxTriangles && !fewest) continue;
    return breaks.map((own, k) => [
      own[0],
      ...own.slice(1).flatMap((end, i) => evenBreaks(counts[k][i], own[i], end).slice(1)),
    ]);
  }
}

/** The distance from a point to the segment between two others, in any dimension. */
export function distanceToSegment(point: number[], from: number[], to: number[]): number {
  const along = to.map((x, k) => x - from[k]);
  const reach =
    along.reduce((sum, x, k) => sum + x * (point[k] - from[k]), 0) / along.reduce((sum, x) => sum + x * x, 0);
  const share = Math.min(1, Math.max(0, reach || 0));
  return Math.hypot(...point.map((x, k) => x - from[k] - share * along[k]));
}

/** Parameters between `breaks`, ends included, whose chords keep within `chordMm` and are never `tooLong`. */
export function chordStations(
  pointAt: (t: number) => number[],
  breaks: number[],
  chordMm: number,
  tooLong?: (from: number, to: number) => boolean,
): number[] {
  const stations = [breaks[0]];
  const divide = (from: number, to: number, depth: number): void => {
    const [start, ...inner] = evenBreaks(4, from, to).map(pointAt);
    const [end] = inner.splice(-1);
    const sag = Math.max(...inner.map((point) => distanceToSegment(point, start, end)));
    const length = Math.hypot(...end.map((x, k) => x - start[k]));
    const bent = sag > chordMm || (sag > (MOST_TURN / 8) * length && sag > chordMm / 20);
    if (depth < 16 && (bent || tooLong?.(from, to))) {
      divide(from, (from + to) / 2, depth + 1);
      divide((from + to) / 2, to, depth + 1);
    } else stations.push(to);
  };
  for (let i = 1; i < breaks.length; i++) divide(breaks[i - 1], breaks[i], 0);
  return stations;
}
