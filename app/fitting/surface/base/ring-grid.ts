import type { Mesh } from '../../../geometry/mesh.ts';
import { clamp, mean } from '../../../geometry/statistics.ts';
import { addScaled, subtract, vec3At } from '../../../geometry/vec3.ts';
import { evenBreaks } from '../../../nurbs/knots.ts';
import { arcLengths, isoLoops } from '../iso-loops.ts';
import { type HeatFlow, heatFlow } from './heat-flow.ts';

const RINGS = 160;
export const RING_POINTS = 192;
const FLOW_LINES = 768;
/** Over how many rings the points change from one spacing round the ring to another. */
const EASING = 14;

/** A closed surface as rings of `RING_POINTS` points from one pole to the other. */
export interface RingGrid {
  points: Float64Array;
  /** Per ring, 0 to 1, by distance travelled. */
  us: number[];
  lengthMm: number;
  girthMm: number;
}

/** An isotherm, started at flow line 0. `lines` and `shares` rise by 1 from its first point round to the same again. */
interface Isotherm {
  points: number[];
  lines: number[];
  /** Of its length. */
  shares: Float64Array;
  lengthMm: number;
}

/** The place among `rising`, which spans one period, at which it reaches `value`: an index and a fraction, added. */
function placeOf(rising: ArrayLike<number>, value: number): { turns: number; place: number } {
  const turns = Math.floor(value - rising[0]);
  let [low, high] = [0, rising.length - 1];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (rising[middle] <= value - turns) low = middle;
    else high = middle;
  }
  // Rounding can leave a value that is a whole period from the start just outside either end.
  return { turns, place: low + clamp((value - turns - rising[low]) / (rising[high] - rising[low] || 1), 0, 0.999999) };
}

/** Reads a table of two columns that both rise by 1 in a period. */
function lookUp(from: ArrayLike<number>, to: ArrayLike<number>, value: number): number {
  const { turns, place } = placeOf(from, value);
  const low = Math.floor(place);
  return turns + to[low] + (place - low) * (to[low + 1] - to[low]);
}

function isothermAt({ positions, triangles }: Mesh, flow: HeatFlow, level: number): Isotherm {
  const crossings = isoLoops(triangles, flow.heat, level).reduce((a, b) => (b.length > a.length ? b : a));
  const lines = crossings.map(({ high, low }) => flow.lineAt(high, low));
  const first = lines.indexOf(Math.min(...lines));
  const order = lines.map((_, k) => (first + k) % lines.length);
  const points = order.flatMap((k) => {
    const start = vec3At(positions, crossings[k].high);
    return addScaled(start, subtract(vec3At(positions, crossings[k].low), start), crossings[k].share);
  });
  const along = arcLengths(points, 3);
  const lengthMm = along[lines.length];
  return {
    points,
    lines: [...lines.toSorted((a, b) => a - b), lines[first] + 1],
    shares: along.map((mm) => mm / lengthMm),
    lengthMm,
  };
}

/** Isotherms that part the mesh into bands as the parallels of a globe do: by area, and narrower at the poles. */
function isothermsOf(mesh: Mesh, flow: HeatFlow): Isotherm[] {
  const levels = flow.heat.toSorted().reverse();
  const isotherms: Isotherm[] = [];
  for (let k = 1, taken = 0; k < RINGS; k++) {
    const rank = Math.round((levels.length * (1 - Math.cos((Math.PI * k) / RINGS))) / 2);
    if (rank < taken + 8 || rank > levels.length - 8) continue;
    taken = rank;
    isotherms.push(isothermAt(mesh, flow, (levels[rank - 1] + levels[rank]) / 2));
  }
  return isotherms;
}

/**
 * Points that kept to their flow lines would hardly enter a limb, and points spaced evenly round each ring would be
 * dragged sideways where a limb begins. So each ring takes the mean spacing of the rings near it.
 */
function spreadPoints(isotherms: Isotherm[]): Float64Array[] {
  const pooled = Float64Array.from(isotherms.flatMap(({ lines }) => lines.slice(0, -1))).sort();
  const lines = evenBreaks(FLOW_LINES, 0, pooled.length).map((rank) => pooled[Math.floor(rank)] ?? pooled[0] + 1);
  const evenPlaces = isotherms.map((isotherm) => {
    const shares = Float64Array.from(lines, (line) => lookUp(isotherm.lines, isotherm.shares, line));
    const middle = mean(shares);
    return shares.map((share) => share - middle);
  });
  return isotherms.map(({ points, lines: own }, ring) => {
    const weights = isotherms.map((_, other) => Math.exp(-(((other - ring) / EASING) ** 2) / 2));
    const total = weights.reduce((sum, weight) => sum + weight);
    const eased = new Float64Array(lines.length);
    for (const [other, places] of evenPlaces.entries()) {
      for (let k = 0; k < eased.length; k++) eased[k] += (weights[other] / total) * places[k];
    }
    const spread = new Float64Array(3 * RING_POINTS);
    for (let j = 0; j < RING_POINTS; j++) {
      const { place } = placeOf(own, lookUp(eased, lines, j / RING_POINTS));
      const [start, end] = [0, 1].map((next) => vec3At(points, (Math.floor(place) + next) % (own.length - 1)));
      spread.set(addScaled(start, subtract(end, start), place % 1), 3 * j);
    }
    return spread;
  });
}

/**
 * Rings a mesh that has no handles with isotherms. Each is one loop however the shape bends or dips, so nothing here
 * asks it to be star-shaped. Su × Sv faces as the mesh does.
 */
export function ringGrid(mesh: Mesh): RingGrid {
  const flow = heatFlow(mesh);
  const isotherms = isothermsOf(mesh, flow);
  const poleRing = (vertex: number): Float64Array =>
    Float64Array.from({ length: 3 * RING_POINTS }, (_, k) => mesh.positions[3 * vertex + (k % 3)]);
  const rings = [poleRing(flow.source), ...spreadPoints(isotherms), poleRing(flow.sink)];
  const points = new Float64Array(3 * RING_POINTS * rings.length);
  let lengthMm = 0;
  const travelled = rings.map((ring, k) => {
    points.set(ring, ring.length * k);
    if (k > 0)
      lengthMm += Math.sqrt(ring.reduce((sum, value, at) => sum + (value - rings[k - 1][at]) ** 2, 0) / RING_POINTS);
    return lengthMm;
  });
  return {
    points,
    us: travelled.map((mm) => mm / lengthMm),
    lengthMm,
    girthMm: Math.max(...isotherms.map((isotherm) => isotherm.lengthMm)),
  };
}
