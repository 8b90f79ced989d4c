import { InputError } from '../../errors.ts';
import { sampleIndices, seededRandom } from '../../geometry/random.ts';
import { addScaled, dot, type Plane, perpendiculars, scale, type Vec3 } from '../../geometry/vec3.ts';
import { evenBreaks } from '../../nurbs/knots.ts';
import { type Chart, pointOnRay, type Samples, samplesOf } from './chart.ts';
import type { Demand, NetEquations } from './net-equations.ts';
import { rangeOf } from './polar.ts';
import { RadiusEvaluator, type RadiusNet, type SplineAxis } from './radius-net.ts';

/** An object whose lowest points are higher than this share of its height is taken to be on a stand. */
const MOST_UNSEEN = 0.4;
const MOST_ROUNDS = 8;
/** Points scattered under the shape, for each of its own: about as dense as they are. */
const BASE_SHARE = 0.3;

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
  /** Some of the points, in space. */
  private readonly points: Vec3[];
  /** The height of the lowest points. Below it nothing was seen. */
  private readonly unseen: number;
  private readonly standing: boolean;

  constructor(
    private readonly chart: Chart,
    private readonly floor: Plane,
    private readonly samples: Samples,
  ) {
    this.points = Array.from(sampleIndices(samples.u.length, 3000), (i) =>
      pointOnRay(chart, samples.u[i], samples.v[i], samples.radius[i]),
    );
    const heights = Float64Array.from(this.points, (point) => dot(point, floor.normal) - floor.distance).sort();
    if (heights[heights.length >> 2] < -0.05 * (heights[heights.length - 1] - heights[0])) {
      throw new InputError(
        'Over a quarter of the cloud lies below the disk. Give the true height of the floor, or none.',
      );
    }
    this.unseen = heights[Math.floor(0.001 * heights.length)];
    this.standing = this.unseen < MOST_UNSEEN * heights[heights.length - 1];
  }

  /**
   * A shape that, left `free`, would go only a little through the floor rests on a point. One that would go far has a flat
   * base: for that, the samples with points added on it, so that its edge gets knots as any other edge does.
   */
  withFlatBase(free: RadiusNet): Samples | undefined {
    const { chart, floor, samples, points } = this;
    if (clearanceOf(chart, free, floor) > -Math.max(0, this.unseen)) return undefined;
    const axes = perpendiculars(floor.normal);
    const ranges = axes.map((axis) => rangeOf(points.map((point) => dot(point, axis))));
    const random = seededRandom(1);
    const onFloor = Array.from({ length: Math.ceil(BASE_SHARE * samples.u.length) }, () =>
      ranges.reduce(
        (point, [from, to], k) => addScaled(point, axes[k], from + random.uniform() * (to - from)),
        scale(floor.normal, floor.distance),
      ),
    );
    const base = samplesOf(chart, { positions: Float64Array.from(onFloor.flat()) });
    const evaluator = new RadiusEvaluator(free);
    const inside = base.radius.map((radius, i) => Number(radius < evaluator.at(base.u[i], base.v[i])));
    const joined = (key: keyof Samples): Float64Array =>
      Float64Array.from([...samples[key], ...base[key].filter((_, i) => inside[i])]);
    return { u: joined('u'), v: joined('v'), radius: joined('radius'), confidence: joined('confidence') };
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
    let held: Probe[] = [];
    for (let round = 0; round < MOST_ROUNDS && net; round++) {
      const heights = heightsOf(probes, net);
      const next = probes.filter((probe, i) => heights[i] < 0 || probe === contact);
      if (next.length === held.length) break;
      held = next;
      net = equations.solve(held.map(demand));
    }
    return net;
  }
}
