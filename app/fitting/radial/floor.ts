import { dot, type Plane } from '../../geometry/vec3.ts';
import { evenBreaks } from '../../nurbs/knots.ts';
import { type Chart, pointOnRay, type Samples } from './chart.ts';
import type { Demand, NetEquations } from './net-equations.ts';
import { RadiusEvaluator, type RadiusNet, type SplineAxis } from './radius-net.ts';

/** An object whose lowest points are higher than this share of its height is taken to be on a stand. */
const MOST_UNSEEN = 0.4;
const MOST_ROUNDS = 8;

/** A ray that meets the floor: where, and how steeply. */
interface Probe {
  u: number;
  v: number;
  reach: number;
  descent: number;
}

const probeParameters = ({ breaks, degree }: SplineAxis): number[] =>
  degree === 0
    ? evenBreaks(8)
    : [0, ...breaks.slice(1).flatMap((end, span) => evenBreaks(3, breaks[span], end).slice(1))];

function probesOf(chart: Chart, floor: Plane, net: Pick<RadiusNet, 'along' | 'round'>): Probe[] {
  const round = probeParameters(net.round);
  return probeParameters(net.along).flatMap((u) =>
    round.flatMap((v) => {
      const { origin, direction } = chart.ray(u, v);
      const descent = -dot(direction, floor.normal);
      const reach = (dot(origin, floor.normal) - floor.distance) / descent;
      return descent > 0.05 && reach > 0 ? [{ u, v, reach, descent }] : [];
    }),
  );
}

function heightsOf(probes: Probe[], net: RadiusNet): number[] {
  const evaluator = new RadiusEvaluator(net);
  return probes.map(({ u, v, reach, descent }) => descent * (reach - evaluator.at(u, v)));
}

/** How far the shape's lowest point is above the floor. */
export function clearanceOf(chart: Chart, net: RadiusNet, floor: Plane): number {
  return heightsOf(probesOf(chart, floor, net), net).reduce((least, height) => Math.min(least, height), Infinity);
}

/** The disk under a shape: it holds the unseen underside up, and draws it down until it touches. */
export class Footing {
  /** The height of the lowest points. Below it nothing was seen. */
  private readonly unseen: number;
  private readonly standing: boolean;

  constructor(
    private readonly chart: Chart,
    private readonly floor: Plane,
    samples: Samples,
  ) {
    const step = Math.ceil(samples.u.length / 5000);
    const heights = samples.u
      .filter((_, i) => i % step === 0)
      .map(
        (u, i) =>
          dot(pointOnRay(chart, u, samples.v[i * step], samples.radius[i * step]), floor.normal) - floor.distance,
      )
      .sort();
    this.unseen = heights[Math.floor(0.001 * heights.length)];
    this.standing = this.unseen < MOST_UNSEEN * heights[heights.length - 1];
  }

  /** Solves again and again, holding the shape wherever it last went through the floor. */
  solve(equations: NetEquations, weight: number): RadiusNet | undefined {
    let net = equations.solve();
    if (!net) return undefined;
    const probes = probesOf(this.chart, this.floor, net);
    const demand = ({ u, v, reach, descent }: Probe): Demand => ({
      u,
      v,
      radius: reach,
      weight: weight * descent ** 2,
    });
    const free = heightsOf(probes, net);
    const lowest = free.reduce((best, height, i) => (height < free[best] ? i : best), 0);
    const contact = this.standing && free[lowest] > 0 && free[lowest] < 0.9 * this.unseen ? probes[lowest] : undefined;
    // A shape that would go far through the floor has a flat base; one that barely would rests on a point.
    const isFlat = -free[lowest] > this.unseen;
    let held: Probe[] = [];
    for (let round = 0; round < MOST_ROUNDS && net; round++) {
      const heights = heightsOf(probes, net);
      const next = probes.filter((probe, i) => heights[i] < 0 || (isFlat && free[i] < 0) || probe === contact);
      if (next.length === held.length) break;
      held = next;
      net = equations.solve(held.map(demand));
    }
    return net;
  }
}
