import type { gp_Dir, gp_Pnt, TopoDS_Edge, TopoDS_Face, TopoDS_Wire } from 'replicad-opencascadejs';
import type { Contour, Point2, Profile, Segment } from '../../app/fitting/slicing/contour.ts';
import { curveOf } from '../../app/fitting/slicing/segment.ts';
import { IDENTITY } from '../../app/geometry/rigid.ts';
import { toRadians } from '../../app/geometry/vec3.ts';
import { subCurve } from '../../app/nurbs/edit-curve.ts';
import { breaksOf, evenBreaks } from '../../app/nurbs/knots.ts';
import { transformCurve } from '../../app/nurbs/transform.ts';
import type { Occt } from './session.ts';
import { toCurve3d } from './to-geometry.ts';

const MOST_SPANS = 7;

export const pointOf = ({ oc, keep }: Occt, [x, y]: Point2, z: number): gp_Pnt => keep(new oc.gp_Pnt(x, y, z));

export const directionOf = ({ oc, keep }: Occt, x: number, y: number, z: number): gp_Dir =>
  keep(new oc.gp_Dir(x, y, z));

/** Lines and arcs stay lines and circles, so that the kernel sweeps them into planes, cylinders, cones and tori. */
function edgeOf(occt: Occt, segment: Segment, z: number): TopoDS_Edge {
  const { oc, keep } = occt;
  if (segment.kind === 'line') {
    return keep(
      keep(new oc.BRepBuilderAPI_MakeEdge(pointOf(occt, segment.from, z), pointOf(occt, segment.to, z))).Edge(),
    );
  }
  if (segment.kind === 'spline') {
    const curve = toCurve3d(occt, transformCurve({ ...IDENTITY, translation: [0, 0, z] }, curveOf(segment)));
    return keep(keep(new oc.BRepBuilderAPI_MakeEdge(curve)).Edge());
  }
  const start = toRadians(segment.start);
  const axes = new oc.gp_Ax2(
    pointOf(occt, segment.centre, z),
    directionOf(occt, 0, 0, Math.sign(segment.sweep)),
    directionOf(occt, Math.cos(start), Math.sin(start), 0),
  );
  const circle = keep(new oc.gp_Circ(keep(axes), segment.radius));
  return keep(keep(new oc.BRepBuilderAPI_MakeEdge(circle, 0, toRadians(Math.abs(segment.sweep)))).Edge());
}

/** The kernel ignores the knots of a swept spline when it integrates, and gets a long one's volume wrong by per cents. */
function inShortPieces(segment: Segment): Segment[] {
  if (segment.kind !== 'spline') return [segment];
  const curve = curveOf(segment);
  const breaks = breaksOf(curve.knots, curve.degree);
  const spans = breaks.length - 1;
  const cuts = evenBreaks(Math.ceil(spans / MOST_SPANS), 0, spans).map((place) => breaks[Math.round(place)]);
  return cuts.slice(1).map((end, i) => ({ kind: 'spline', curve: subCurve(curve, cuts[i], end) }));
}

/** In the plane at height z. */
export function wireOf(occt: Occt, { segments }: Contour, z = 0): TopoDS_Wire {
  const maker = occt.keep(new occt.oc.BRepBuilderAPI_MakeWire());
  for (const segment of segments.flatMap(inShortPieces)) maker.Add(edgeOf(occt, segment, z));
  return occt.keep(maker.Wire());
}

/** An outline less its holes, in the plane z = 0. */
export function faceOf(occt: Occt, [outline, ...holes]: Profile): TopoDS_Face {
  const { oc, keep } = occt;
  const plane = keep(new oc.gp_Pln(pointOf(occt, [0, 0], 0), directionOf(occt, 0, 0, 1)));
  const maker = keep(new oc.BRepBuilderAPI_MakeFace(plane, wireOf(occt, outline), false));
  for (const hole of holes) maker.Add(wireOf(occt, hole));
  return keep(maker.Face());
}
