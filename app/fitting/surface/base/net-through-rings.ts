import { clamp } from '../../../geometry/statistics.ts';
import { dot, length, type Plane, subtract, vec3At } from '../../../geometry/vec3.ts';
import { SurfaceEvaluator } from '../../../nurbs/evaluate-surface.ts';
import { evenBreaks } from '../../../nurbs/knots.ts';
import { CLOSED, type Net, netThroughGrid, surfaceOf } from '../net.ts';
import { findCrossings } from '../refine/crossings.ts';
import { keepAboveFloor } from '../refine/floor.ts';
import { smoothPoles } from '../solve/poles.ts';
import { RING_POINTS, type RingGrid } from './ring-grid.ts';

const FIRST_CELLS = 160;
const ROUNDS = 5;
const VS = evenBreaks(RING_POINTS).slice(0, -1);

const spanOf = (breaks: number[], t: number): number =>
  Math.min(
    breaks.length - 2,
    breaks.findLastIndex((start) => start <= t),
  );

/** The knot cells that are further from the rings than `allowedMm` RMS. */
function looseCells(net: Net, { points, us }: RingGrid, allowedMm: number): number[] {
  const evaluator = new SurfaceEvaluator(surfaceOf(net));
  const spansV = VS.map((v) => spanOf(net.breaksV, v));
  const excess = new Float64Array((net.breaksU.length - 1) * (net.breaksV.length - 1));
  for (const [i, u] of us.entries()) {
    const row = spanOf(net.breaksU, u) * (net.breaksV.length - 1);
    for (let j = i % 2; j < RING_POINTS; j += 2) {
      const normal = vec3At(evaluator.evaluateNormal(u, VS[j]), 0);
      const gap = subtract(vec3At(evaluator.values, 0), vec3At(points, i * RING_POINTS + j));
      // Sliding along the surface does little harm.
      excess[row + spansV[j]] += Math.max(Math.abs(dot(gap, normal)), 0.2 * length(gap)) ** 2 - allowedMm ** 2;
    }
  }
  return [...excess.keys()].filter((cell) => excess[cell] > 0);
}

/** Halves these spans, where each half would still hold two samples. */
function halve(breaks: number[], spans: number[], samples: number[]): number[] {
  const holds = (from: number, to: number): boolean => samples.filter((t) => t >= from && t < to).length >= 2;
  return breaks.flatMap((start, span) => {
    const middle = (start + breaks[span + 1]) / 2;
    return spans.includes(span) && holds(start, middle) && holds(middle, breaks[span + 1]) ? [start, middle] : [start];
  });
}

/** A coarse net that follows the rings to a share of `stepMm`, and does not cross itself if knots can prevent it. */
export function netThroughRings(rings: RingGrid, stepMm: number, floor?: Plane): { net: Net; sound: boolean } {
  const { points, us, lengthMm, girthMm } = rings;
  const side = Math.sqrt((lengthMm * girthMm) / FIRST_CELLS);
  let [breaksU, breaksV] = [lengthMm, girthMm].map((mm) => evenBreaks(clamp(Math.round(mm / side), 8, 40)));
  let sound: Net | undefined;
  for (let round = 1; ; round++) {
    const free = netThroughGrid({ ...CLOSED, breaksU, breaksV }, points, us, VS, 1e-3);
    smoothPoles(free);
    const net = floor ? keepAboveFloor(free, floor) : free;
    const crossings = findCrossings(net);
    if (crossings.length === 0) sound = net;
    const cells = [...crossings, ...looseCells(net, rings, 0.35 * stepMm)];
    const spansV = breaksV.length - 1;
    breaksU = halve(
      breaksU,
      cells.map((cell) => Math.floor(cell / spansV)),
      us,
    );
    breaksV = halve(
      breaksV,
      cells.map((cell) => cell % spansV),
      VS,
    );
    const finest = breaksU.length === net.breaksU.length && breaksV.length === net.breaksV.length;
    if (finest || round === ROUNDS) return { net: sound ?? net, sound: sound !== undefined };
  }
}
