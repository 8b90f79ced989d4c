import type { Vec3 } from '../../geometry/vec3.ts';
import { pointOnRay, type Samples } from '../radial/chart.ts';
import type { RadiusFit } from '../radial/fit-radius.ts';
import { RadiusEvaluator } from '../radial/radius-net.ts';
import { isFull } from '../radial/turn.ts';
import type { SpineChart } from './spine-chart.ts';

/**
 * A smooth radius about the spine, fitted to all the points. Its sections are the base curves of Dimas et al.: they order
 * the points of a slice, and stand in for them wherever there are none.
 */
export class BaseSurface {
  /** Whether its sections are loops. */
  readonly closed: boolean;
  private readonly radius: RadiusEvaluator;

  constructor(
    readonly chart: SpineChart,
    readonly samples: Samples,
    readonly fit: RadiusFit,
  ) {
    this.closed = isFull(chart.round);
    this.radius = new RadiusEvaluator(fit.net);
  }

  /** The point at (u, v), moved `outward` along its ray. */
  point(u: number, v: number, outward = 0): Vec3 {
    return pointOnRay(this.chart, u, v, this.radius.at(u, v) + outward);
  }
}
