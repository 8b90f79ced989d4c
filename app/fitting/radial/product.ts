import { gather } from '../../geometry/cloud.ts';
import { changeBasis } from '../../nurbs/change-basis.ts';
import { sealSeam } from '../../nurbs/edit-curve.ts';
import { fromHomogeneous, toHomogeneous, transposeGrid } from '../../nurbs/homogeneous.ts';
import { controlCount, grevilleOf, uniformKnots } from '../../nurbs/knots.ts';
import { multiplySplines } from '../../nurbs/multiply.ts';
import { transformSurface } from '../../nurbs/transform.ts';
import type { NurbsCurve, NurbsSurface } from '../../nurbs/types.ts';
import { knotsOfAxis, type RadiusNet, type SplineAxis, sizeOfAxis } from './radius-net.ts';
import type { CylinderChart, SphereChart } from './round-charts.ts';
import { isFull } from './turn.ts';

/** A shape as Bae and Choi keep it: a base sphere or cylinder, and the radius over it. */
export interface RadialShape {
  chart: SphereChart | CylinderChart;
  net: RadiusNet;
}

/**
 * A surface before it is turned about its axis. Each control point of `along` is a whole row: for every control point
 * round, the homogeneous (w · distance from the axis, w · height, w).
 */
export interface Meridians {
  along: NurbsCurve;
  round: SplineAxis;
}

/** F as a curve in u whose control points are whole rows, each with a 1 at its end. */
function rowsOf({ along, round, values }: RadiusNet): NurbsCurve {
  const size = sizeOfAxis(round);
  const columns = Array.from({ length: controlCount(knotsOfAxis(round), round.degree) }, (_, j) => j % size);
  const rows = Array.from({ length: sizeOfAxis(along) }, (_, i) => [
    ...gather(values.subarray(i * size), 1, columns),
    1,
  ]);
  return {
    degree: along.degree,
    knots: knotsOfAxis(along),
    dimension: columns.length + 1,
    points: Float64Array.from(rows.flat()),
  };
}

export function sphereMeridians({ down }: SphereChart, net: RadiusNet): Meridians {
  const rows = rowsOf(net);
  const one = rows.dimension - 1;
  const pairs = Array.from({ length: one }, (_, j): [number, number][] => [
    [j, 1],
    [j, 0],
    [one, 2],
  ]).flat();
  return { along: multiplySplines(rows, toHomogeneous(down.arc), pairs), round: net.round };
}

/** The height falls evenly, from `topAt` each control point round to `bottom`. */
export function cylinderMeridians(net: RadiusNet, topAt: (column: number) => number, bottom: number): Meridians {
  const rows = net.along.degree > 0 ? rowsOf(net) : changeBasis(rowsOf(net), 1, uniformKnots(2, 1));
  const columns = Array.from({ length: rows.dimension - 1 }, (_, j) => j);
  const points = Array.from(grevilleOf(rows.knots, rows.degree)).flatMap((u, i) =>
    columns.flatMap((j) => [rows.points[i * rows.dimension + j], topAt(j) + u * (bottom - topAt(j)), 1]),
  );
  return { along: { ...rows, dimension: 3 * columns.length, points: Float64Array.from(points) }, round: net.round };
}

/** The same meridians as a curve in v, whose control points are whole columns. */
export function columnsOf({ along, round }: Meridians): NurbsCurve {
  const rows = controlCount(along.knots, along.degree);
  return {
    degree: round.degree,
    knots: knotsOfAxis(round),
    dimension: 3 * rows,
    points: transposeGrid(along.points, rows, 3),
  };
}

/** Multiplies by the base circle, and moves the result to the cloud's frame. */
export function turnMeridians(meridians: Meridians, { round, frame }: RadialShape['chart']): NurbsSurface {
  const { degree: degreeU, knots: knotsU } = meridians.along;
  const countU = controlCount(knotsU, degreeU);
  const pairs = Array.from({ length: countU }, (_, i): [number, number][] => [
    [3 * i, 0],
    [3 * i, 1],
    [3 * i + 1, 2],
    [3 * i + 2, 2],
  ]).flat();
  const product = multiplySplines(columnsOf(meridians), toHomogeneous(round.arc), pairs);
  const turned = isFull(round) ? sealSeam(product) : product;
  const countV = controlCount(turned.knots, turned.degree);
  const { points, weights } = fromHomogeneous({
    ...turned,
    dimension: 4,
    points: transposeGrid(turned.points, countV, 4),
  });
  return transformSurface(frame, {
    degreeU,
    degreeV: turned.degree,
    countU,
    countV,
    knotsU,
    knotsV: turned.knots,
    points,
    weights,
  });
}

/** The symbolic product F · B of Bae and Choi's step 5: exactly the shape, as one NURBS surface. */
export function productSurface({ chart, net }: RadialShape): NurbsSurface {
  const meridians =
    chart.kind === 'sphere' ? sphereMeridians(chart, net) : cylinderMeridians(net, () => chart.top, chart.bottom);
  return turnMeridians(meridians, chart);
}
