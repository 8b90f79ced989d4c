import { distance, type Vec3, vec3At } from '../../../geometry/vec3.ts';
import { reverseSurface, swapDirections } from '../../../nurbs/edit-surface.ts';
import { SurfaceEvaluator } from '../../../nurbs/evaluate-surface.ts';
import { breaksOf, domainOf } from '../../../nurbs/knots.ts';
import { topologyOf } from '../../../nurbs/topology.ts';
import { mapCurve } from '../../../nurbs/transform.ts';
import type { Face, NurbsCurve } from '../../../nurbs/types.ts';
import { evaluatorOf, type Net, netThrough, sampleGrid, sizeOf, subdivide } from '../net.ts';
import { smoothPoles } from '../solve/poles.ts';

const MOST_CONVERTED = 10_000;

function unitBreaks(knots: Float64Array, degree: number, fewestSpans: number): number[] {
  const [start, end] = domainOf(knots, degree);
  const breaks = breaksOf(knots, degree).map((t) => (t - start) / (end - start));
  return subdivide(breaks, Math.ceil(fewestSpans / (breaks.length - 1)));
}

/** An existing face as a bicubic net: the same surface if it is one already, and otherwise within `toleranceMm`. */
export function modelBase(face: Face, toleranceMm: number): { net: Net; loops?: NurbsCurve[][] } {
  const [alongU, alongV] = topologyOf(face.surface);
  const turn = !face.loops && alongU.closed && !alongV.closed;
  const surface = turn ? reverseSurface(swapDirections(face.surface), 'u') : face.surface;
  const wraps = !face.loops && (turn || alongV.closed);
  const poles: [boolean, boolean] = wraps ? topologyOf(surface)[0].poles : [false, false];
  const evaluator = new SurfaceEvaluator(surface);
  const [[u0, u1], [v0, v1]] = [evaluator.domainU, evaluator.domainV];
  const pointAt = (u: number, v: number): Vec3 => evaluator.point(u0 + u * (u1 - u0), v0 + v * (v1 - v0));
  const loops = face.loops?.map((loop) =>
    loop.map((curve) => mapCurve(curve, ([u, v]) => [(u - u0) / (u1 - u0), (v - v0) / (v1 - v0)])),
  );
  let breaksU = unitBreaks(surface.knotsU, surface.degreeU, wraps ? 4 : 1);
  let breaksV = unitBreaks(surface.knotsV, surface.degreeV, wraps ? 8 : 1);
  for (;;) {
    const net = netThrough({ breaksU, breaksV, wraps, poles }, pointAt);
    [breaksU, breaksV] = [subdivide(breaksU, 2), subdivide(breaksV, 2)];
    const [ours, theirs] = [evaluatorOf(net), pointAt].map((shape) => sampleGrid(shape, breaksU, breaksV));
    const strays = ours.some(
      (_, k) => k % 3 === 0 && distance(vec3At(ours, k / 3), vec3At(theirs, k / 3)) > toleranceMm,
    );
    if (strays && 4 * sizeOf(net) <= MOST_CONVERTED) continue;
    smoothPoles(net);
    return { net, loops };
  }
}
