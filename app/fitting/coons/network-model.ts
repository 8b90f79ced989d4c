import { subCurve } from '../../nurbs/edit-curve.ts';
import { isoCurve } from '../../nurbs/edit-surface.ts';
import { evenBreaks } from '../../nurbs/knots.ts';
import type { NurbsCurve, NurbsSurface } from '../../nurbs/types.ts';
import type { Model } from '../model.ts';
import { evaluatorOf, type Net, netThrough, OPEN, surfaceOf } from '../surface/net.ts';
import { AXES, type Axis, asXy } from './layer.ts';
import type { Network } from './network.ts';

const ROUNDS = 6;
/** The surface follows the patches within this share of the tolerance. */
const FIDELITY = 0.2;

/** The middles of those spans of one direction where the net strays too far, at any break of the other. */
function strayingSpans(net: Net, heightAt: (u: number, v: number) => number, axis: Axis, allowed: number): number[] {
  const pointAt = evaluatorOf(net);
  const [own, others] = axis === 0 ? [net.breaksU, net.breaksV] : [net.breaksV, net.breaksU];
  const strays = (u: number, v: number): boolean => Math.abs(pointAt(u, v)[2] - heightAt(u, v)) > allowed;
  const middles = own.slice(1).map((end, i) => (end + own[i]) / 2);
  return middles.filter((middle) => others.some((other) => strays(...asXy(axis, middle, other))));
}

/** The patches as one C2 bicubic. Their exact form would be thousands of quintic faces, which no one could use in CAD. */
export function networkNet(network: Network): Net {
  const { width, depth, spacing, toleranceMm } = network.plan;
  const heightAt = (u: number, v: number): number => network.heightAt(u * width, v * depth);
  let breaks = [width, depth].map((length) => evenBreaks(2 * Math.max(1, Math.round(length / spacing))));
  for (let round = 1; ; round++) {
    const net = netThrough({ ...OPEN, breaksU: breaks[0], breaksV: breaks[1] }, (u, v) => [
      u * width,
      v * depth,
      heightAt(u, v),
    ]);
    const added = AXES.map((axis) =>
      round < ROUNDS ? strayingSpans(net, heightAt, axis, FIDELITY * toleranceMm) : [],
    );
    if (added.flat().length === 0) return net;
    breaks = breaks.map((own, axis) => [...own, ...added[axis]].sort((a, b) => a - b));
  }
}

function linesOn(surface: NurbsSurface, { lines, plan }: Network): NurbsCurve[] {
  const share = (at: number, axis: number): number => Math.min(1, at / (axis === 0 ? plan.width : plan.depth));
  return lines.map(({ from, to }) => {
    const axis = from[1] === to[1] ? 0 : 1;
    const [first, last] = [from, to].map((end) => share(end[axis], axis)).sort((a, b) => a - b);
    return subCurve(isoCurve(surface, axis === 0 ? 'v' : 'u', share(from[1 - axis], 1 - axis)), first, last);
  });
}

/** In the network's own frame, with its measuring lines as the curves. */
export function networkModel(network: Network, net: Net = networkNet(network)): Model {
  const surface = surfaceOf(net);
  return { faces: [{ surface }], solid: false, curves: linesOn(surface, network) };
}
