import { mean } from '../../../geometry/statistics.ts';
import { addScaled, dot, type Plane, vec3At } from '../../../geometry/vec3.ts';
import { type Net, sizeOf } from '../net.ts';
import { poleRows } from '../solve/poles.ts';

/** Lifts the control points that are below the floor onto it. The surface lies in their hull, so it is above too. */
export function keepAboveFloor(net: Net, floor: Plane): Net {
  const points = net.points.slice();
  const heightOf = (node: number): number => dot(vec3At(points, node), floor.normal) - floor.distance;
  const lift = (node: number, by: number): void =>
    points.set(addScaled(vec3At(points, node), floor.normal, by), 3 * node);
  for (const { tip, ring } of poleRows(net)) {
    // A pole stays smooth only if its ring stays flat, so the whole cap is raised and tilted as one.
    const heights = [...tip, ...ring].map(heightOf);
    if (Math.min(...heights) >= 0) continue;
    const centre = mean(tip.map(heightOf));
    const tilt = Math.max(0, centre) / (centre - Math.min(...heights) || 1);
    for (const [k, node] of [...tip, ...ring].entries())
      lift(node, Math.max(0, centre) + tilt * (heights[k] - centre) - heights[k]);
  }
  for (let node = 0; node < sizeOf(net); node++) if (heightOf(node) < 0) lift(node, -heightOf(node));
  return { ...net, points };
}
