import type { Vec3 } from '../../geometry/vec3.ts';
import { clampSurface } from '../../nurbs/edit-surface.ts';
import { SurfaceEvaluator } from '../../nurbs/evaluate-surface.ts';
import { fitCurve } from '../../nurbs/fit-curve.ts';
import { transposeGrid } from '../../nurbs/homogeneous.ts';
import { clampedKnots, grevilleOf, periodicKnots, wrapInto } from '../../nurbs/knots.ts';
import type { NurbsSurface } from '../../nurbs/types.ts';

export const DEGREE = 3;

/** The knots and the topology of a bicubic surface over [0, 1]². */
export interface Layout {
  /** The distinct knots, both ends included. */
  breaksU: number[];
  breaksV: number[];
  /** Whether v is periodic. */
  wraps: boolean;
  /** Whether the rows at u = 0 and at u = 1 close to a smooth point. Only where v wraps. */
  poles: [boolean, boolean];
}

export interface Net extends Layout {
  /** xyz of the distinct control points, row (along u) by row. */
  points: Float64Array;
}

export const OPEN: Pick<Layout, 'wraps' | 'poles'> = { wraps: false, poles: [false, false] };
export const CLOSED: Pick<Layout, 'wraps' | 'poles'> = { wraps: true, poles: [true, true] };

export const rowsOf = (layout: Layout): number => layout.breaksU.length + 2;
export const columnsOf = (layout: Layout): number => layout.breaksV.length + (layout.wraps ? -1 : 2);
export const sizeOf = (layout: Layout): number => rowsOf(layout) * columnsOf(layout);
export const isClosed = (layout: Layout): boolean => layout.poles[0] && layout.poles[1];

export function knotsOf(breaks: number[], wraps: boolean): Float64Array {
  return (wraps ? periodicKnots : clampedKnots)(breaks, DEGREE);
}

/** The Greville parameter of each distinct control point, in [0, 1]. */
export function sitesOf(breaks: number[], wraps: boolean): Float64Array {
  const sites = grevilleOf(knotsOf(breaks, wraps), DEGREE);
  return wraps ? sites.slice(0, -DEGREE).map((t) => wrapInto(t, 0, 1)) : sites;
}

/** The breaks with `parts - 1` more in every span. */
export function subdivide(breaks: number[], parts: number): number[] {
  return Array.from({ length: (breaks.length - 1) * parts + 1 }, (_, k) => {
    const span = Math.floor(k / parts);
    return k % parts ? breaks[span] + ((k % parts) / parts) * (breaks[span + 1] - breaks[span]) : breaks[span];
  });
}

/** With periodic knots where v wraps. */
export function surfaceOf(net: Net): NurbsSurface {
  const [rows, columns] = [rowsOf(net), columnsOf(net)];
  const countV = net.breaksV.length + 2;
  const points = new Float64Array(3 * rows * countV);
  for (let i = 0; i < rows; i++) {
    const row = net.points.subarray(3 * i * columns, 3 * (i + 1) * columns);
    points.set(row, 3 * i * countV);
    points.set(row.subarray(0, 3 * (countV - columns)), 3 * (i * countV + columns));
  }
  const [knotsU, knotsV] = [knotsOf(net.breaksU, false), knotsOf(net.breaksV, net.wraps)];
  return { degreeU: DEGREE, degreeV: DEGREE, countU: rows, countV, knotsU, knotsV, points };
}

export const clampedSurfaceOf = (net: Net): NurbsSurface => (net.wraps ? clampSurface(surfaceOf(net)) : surfaceOf(net));

/** xyz at every pair of parameters, u by u. */
export function sampleGrid(
  pointAt: (u: number, v: number) => ArrayLike<number>,
  us: ArrayLike<number>,
  vs: ArrayLike<number>,
): Float64Array {
  const grid = new Float64Array(3 * us.length * vs.length);
  for (let i = 0, at = 0; i < us.length; i++) {
    for (let j = 0; j < vs.length; j++) {
      const point = pointAt(us[i], vs[j]);
      for (let axis = 0; axis < 3; axis++) grid[at++] = point[axis];
    }
  }
  return grid;
}

export function evaluatorOf(net: Net): (u: number, v: number) => Float64Array {
  const evaluator = new SurfaceEvaluator(surfaceOf(net));
  return (u, v) => evaluator.evaluate(u, v);
}

/** The net that comes closest to a grid of points, which has at least as many each way. */
export function netThroughGrid(
  layout: Layout,
  grid: Float64Array,
  us: ArrayLike<number>,
  vs: ArrayLike<number>,
  smoothing = 0,
): Net {
  const { breaksU, breaksV, wraps, poles } = layout;
  const [rows, columns] = [rowsOf(layout), columnsOf(layout)];
  const alongU = fitCurve(grid, 3 * vs.length, us, {
    degree: DEGREE,
    breaks: breaksU,
    smoothing,
    pinEnds: smoothing > 0,
  });
  const turned = transposeGrid(alongU.points, rows, 3);
  const alongV = fitCurve(turned, 3 * rows, vs, { degree: DEGREE, breaks: breaksV, closed: wraps, smoothing });
  return {
    breaksU,
    breaksV,
    wraps,
    poles,
    points: transposeGrid(alongV.points.subarray(0, 3 * rows * columns), columns, 3),
  };
}

/** Interpolates any surface at the Greville parameters. */
export function netThrough(layout: Layout, pointAt: (u: number, v: number) => Vec3 | Float64Array): Net {
  const [us, vs] = [sitesOf(layout.breaksU, false), sitesOf(layout.breaksV, layout.wraps)];
  return netThroughGrid(layout, sampleGrid(pointAt, us, vs), us, vs);
}

/** The same shape on other knots: exactly where they include the old ones, which is knot insertion. */
export const respace = (net: Net, layout: Layout): Net => netThrough(layout, evaluatorOf(net));
