import { boundsOf } from '../geometry/cloud.ts';
import { distance, vec3At } from '../geometry/vec3.ts';
import { SurfaceEvaluator } from './evaluate-surface.ts';
import { breaksOf, evenBreaks, multiplicityOf } from './knots.ts';
import type { NurbsSurface } from './types.ts';

/** How the ends of one parameter's range meet. */
export interface Ends {
  /** Both ends are the same curve: a seam. */
  closed: boolean;
  /** Whether the curve at the start, and at the end, is a single point. */
  poles: [boolean, boolean];
}

/** The diagonal of the box round the control net. */
export function sizeOf(surface: NurbsSurface): number {
  const { min, max } = boundsOf(surface.points);
  return distance(min, max);
}

/** The seams and poles of a surface, in u and then in v. */
export function topologyOf(surface: NurbsSurface): [Ends, Ends] {
  const evaluator = new SurfaceEvaluator(surface);
  const { domainU, domainV } = evaluator;
  const slack = 1e-9 * sizeOf(surface) + 1e-14 * distance(vec3At(surface.points, 0), [0, 0, 0]);
  const sidesU = domainU.map((u) => evenBreaks(7, ...domainV).map((v) => evaluator.point(u, v)));
  const sidesV = domainV.map((v) => evenBreaks(7, ...domainU).map((u) => evaluator.point(u, v)));
  const endsOf = (sides: typeof sidesU): Ends => {
    const [start, end] = sides.map((side) => side.every((point) => distance(point, side[0]) <= slack));
    const closed = !start && sides[0].every((point, i) => distance(point, sides[1][i]) <= slack);
    return { closed, poles: [start, end] };
  };
  return [endsOf(sidesU), endsOf(sidesV)];
}

/** The inner knots at which the first derivative may jump. */
export function creasesOf(knots: Float64Array, degree: number): number[] {
  return breaksOf(knots, degree)
    .slice(1, -1)
    .filter((t) => multiplicityOf(knots, t) >= degree);
}
