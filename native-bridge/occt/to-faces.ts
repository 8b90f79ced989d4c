import type {
  Adaptor3d_Curve,
  BRepAdaptor_Surface,
  Geom_BSplineSurface,
  TopoDS_Face,
  TopoDS_Shape,
} from 'replicad-opencascadejs';
import { fixedParameter, mappedCurve } from '../../app/nurbs/borders.ts';
import { reverseCurve } from '../../app/nurbs/edit-curve.ts';
import { swapDirections } from '../../app/nurbs/homogeneous.ts';
import { domainOf } from '../../app/nurbs/knots.ts';
import { mapCurve } from '../../app/nurbs/transform.ts';
import type { Face, NurbsCurve, NurbsSurface } from '../../app/nurbs/types.ts';
import {
  coordinatesOf,
  type ExactCurve,
  exactConic,
  exactLine,
  exactSpline,
  knotsOf,
  type PointAt,
} from './exact-curve.ts';
import { type Occt, partsOf } from './session.ts';

/** A kernel surface as a NURBS, with the map from the kernel's (u, v) to ours. */
interface ExactSurface {
  surface: NurbsSurface;
  ours(uv: number[]): number[];
}

const PARAMETER_TOLERANCE = 1e-8;

function splineSurface(spline: Geom_BSplineSurface, [u0, u1, v0, v1]: number[]): ExactSurface {
  if (spline.IsUPeriodic() || spline.IsVPeriodic()) {
    // Rounding in the trims can make their range a hair longer than a period, which the kernel refuses.
    const endU = spline.IsUPeriodic() ? Math.min(u1, u0 + spline.UPeriod()) : u1;
    const endV = spline.IsVPeriodic() ? Math.min(v1, v0 + spline.VPeriod()) : v1;
    spline.Segment(u0, endU, v0, endV, 1e-12, 1e-12);
  }
  const [countU, countV] = [spline.NbUPoles(), spline.NbVPoles()];
  const net = Array.from({ length: countU * countV }, (_, at) => [Math.floor(at / countV) + 1, (at % countV) + 1]);
  const rational = spline.IsURational() || spline.IsVRational();
  const surface: NurbsSurface = {
    degreeU: spline.UDegree(),
    degreeV: spline.VDegree(),
    countU,
    countV,
    knotsU: knotsOf(spline.NbUKnots(), spline.UKnot.bind(spline), spline.UMultiplicity.bind(spline)),
    knotsV: knotsOf(spline.NbVKnots(), spline.VKnot.bind(spline), spline.VMultiplicity.bind(spline)),
    points: Float64Array.from(net.flatMap(([i, j]) => coordinatesOf(spline.Pole(i, j)))),
    weights: rational ? Float64Array.from(net, ([i, j]) => spline.Weight(i, j)) : undefined,
  };
  return { surface, ours: (uv) => uv };
}

/** The surface that `profileAt` sweeps out, along a line or round an axis: u is the sweep and v the profile. */
function sweptSurface(
  sweep: typeof exactLine,
  from: number,
  to: number,
  profileAt: (t: number) => ExactCurve,
): ExactSurface {
  const profile = profileAt(from);
  const rows = sweep((t) => Array.from(profileAt(t).curve.points), from, to);
  const [u, v] = [rows.curve, profile.curve];
  const [countU, countV] = [u.points.length / u.dimension, v.points.length / 3];
  const weight = (at: number): number => (u.weights?.[Math.floor(at / countV)] ?? 1) * (v.weights?.[at % countV] ?? 1);
  const weights = (u.weights || v.weights) && Float64Array.from({ length: countU * countV }, (_, at) => weight(at));
  return {
    surface: {
      degreeU: u.degree,
      degreeV: v.degree,
      countU,
      countV,
      knotsU: u.knots,
      knotsV: v.knots,
      points: u.points,
      weights,
    },
    ours: ([s, t]) => [rows.ours(s), profile.ours(t)],
  };
}

const swapped = ({ surface, ours }: ExactSurface): ExactSurface => ({
  surface: swapDirections(surface),
  ours: ([u, v]) => ours([v, u]).reverse(),
});

function exactSurface({ oc, keep }: Occt, face: TopoDS_Face): ExactSurface {
  const { UMin, UMax, VMin, VMax } = oc.BRepTools.UVBounds(face, 0, 0, 0, 0);
  const adaptor: BRepAdaptor_Surface = keep(new oc.BRepAdaptor_Surface(face, false));
  const geometry = keep(oc.BRep_Tool.Surface(face));
  const kinds = oc.GeomAbs_SurfaceType;
  const kind = adaptor.GetType();
  const alongU =
    (v: number): PointAt =>
    (u) =>
      coordinatesOf(geometry.Value(u, v));
  const alongV =
    (u: number): PointAt =>
    (v) =>
      coordinatesOf(geometry.Value(u, v));
  const simple = (basis: Adaptor3d_Curve): typeof exactLine | undefined => {
    if (basis.GetType() === oc.GeomAbs_CurveType.GeomAbs_Line) return exactLine;
    const conics = [oc.GeomAbs_CurveType.GeomAbs_Circle, oc.GeomAbs_CurveType.GeomAbs_Ellipse];
    return conics.some((conic) => conic === basis.GetType()) ? exactConic : undefined;
  };
  const spline = (curve: ReturnType<typeof geometry.UIso>, from: number, to: number): ExactCurve =>
    exactSpline(keep(oc.GeomConvert.CurveToBSplineCurve(keep(curve))), from, to);
  const round = (meridian: typeof exactLine | undefined): ExactSurface =>
    sweptSurface(
      exactConic,
      UMin,
      UMax,
      (u) => meridian?.(alongV(u), VMin, VMax) ?? spline(geometry.UIso(u), VMin, VMax),
    );
  const straight = (profile: typeof exactLine | undefined): ExactSurface =>
    swapped(
      sweptSurface(
        exactLine,
        VMin,
        VMax,
        (v) => profile?.(alongU(v), UMin, UMax) ?? spline(geometry.VIso(v), UMin, UMax),
      ),
    );

  if (kind === kinds.GeomAbs_Plane) return straight(exactLine);
  if (kind === kinds.GeomAbs_SurfaceOfExtrusion) return straight(simple(keep(adaptor.BasisCurve())));
  if (kind === kinds.GeomAbs_Cylinder || kind === kinds.GeomAbs_Cone) return round(exactLine);
  if (kind === kinds.GeomAbs_Sphere || kind === kinds.GeomAbs_Torus) return round(exactConic);
  if (kind === kinds.GeomAbs_SurfaceOfRevolution) return round(simple(keep(adaptor.BasisCurve())));
  return splineSurface(keep(oc.GeomConvert.SurfaceToBSplineSurface(geometry)), [UMin, UMax, VMin, VMax]);
}

/** The edge in the kernel's (u, v) of the face, running with the face on its left. */
function trimOf({ oc, keep }: Occt, edge: TopoDS_Shape, face: TopoDS_Face): NurbsCurve {
  const adaptor = keep(new oc.BRepAdaptor_Curve2d(keep(oc.TopoDS.Edge(edge)), face));
  const [from, to, kind] = [adaptor.FirstParameter(), adaptor.LastParameter(), adaptor.GetType()];
  const pointAt: PointAt = (t) => coordinatesOf(adaptor.Value(t));
  const kinds = oc.GeomAbs_CurveType;
  let exact: ExactCurve;
  if (kind === kinds.GeomAbs_Line) exact = exactLine(pointAt, from, to);
  else if (kind === kinds.GeomAbs_Circle || kind === kinds.GeomAbs_Ellipse) exact = exactConic(pointAt, from, to);
  else if (kind === kinds.GeomAbs_BSplineCurve)
    exact = exactSpline(keep(new oc.Geom2d_BSplineCurve(keep(adaptor.BSpline()))), from, to);
  else
    exact = {
      ...exactLine(pointAt, from, to),
      curve: mappedCurve(exactLine((t) => [t], from, to).curve, ([t]) => pointAt(t), PARAMETER_TOLERANCE),
    };
  return edge.Orientation() === oc.TopAbs_Orientation.TopAbs_REVERSED ? reverseCurve(exact.curve) : exact.curve;
}

/** A wire's edges come in no order. Each is put after the one that ends where it starts, and made to start just there. */
function chained(trims: NurbsCurve[]): NurbsCurve[] {
  const [first, ...rest] = trims;
  const chain = [first];
  while (rest.length > 0) {
    const [u, v] = chain[chain.length - 1].points.slice(-2);
    const gaps = rest.map(({ points }) => Math.hypot(points[0] - u, points[1] - v));
    chain.push(...rest.splice(gaps.indexOf(Math.min(...gaps)), 1));
  }
  for (const [i, next] of chain.entries()) {
    const { points } = chain[(i + chain.length - 1) % chain.length];
    if (fixedParameter(next) === undefined) next.points.set(points.slice(-2));
    else points.set(next.points.slice(0, 2), points.length - 2);
  }
  return chain;
}

function isWholeDomain({ knotsU, knotsV, degreeU, degreeV }: NurbsSurface, trims: NurbsCurve[]): boolean {
  const domains = [domainOf(knotsU, degreeU), domainOf(knotsV, degreeV)];
  return trims.every((trim) => {
    const fixed = fixedParameter(trim);
    return (
      fixed !== undefined && domains[fixed].some((end) => Math.abs(end - trim.points[fixed]) < PARAMETER_TOLERANCE)
    );
  });
}

function turnedOver({ surface, loops }: Face): Face {
  const mirrored = (trim: NurbsCurve): NurbsCurve => reverseCurve(mapCurve(trim, ([u, v]) => [v, u]));
  return { surface: swapDirections(surface), loops: loops?.map((loop) => loop.map(mirrored).reverse()) };
}

function forwardFace(occt: Occt, face: TopoDS_Face): Face {
  const { oc, keep } = occt;
  const { surface, ours } = exactSurface(occt, face);
  const inOurs = (trim: NurbsCurve): NurbsCurve =>
    fixedParameter(trim) === undefined ? mappedCurve(trim, ours, 10 * PARAMETER_TOLERANCE) : mapCurve(trim, ours);
  const outer = keep(oc.BRepTools.OuterWire(face));
  const loops = partsOf(occt, face, oc.TopAbs_ShapeEnum.TopAbs_WIRE)
    .sort((a, b) => Number(b.IsSame(outer)) - Number(a.IsSame(outer)))
    .map((wire) => partsOf(occt, wire, oc.TopAbs_ShapeEnum.TopAbs_EDGE))
    .map((edges) => chained(edges.map((edge) => inOurs(trimOf(occt, edge, face)))));
  return isWholeDomain(surface, loops.flat()) ? { surface } : { surface, loops };
}

/** The shape's faces as NURBS, facing outward. Planes, quadrics, tori, extrusions and revolutions convert exactly. */
export function facesOf(occt: Occt, shape: TopoDS_Shape): Face[] {
  const { oc, keep } = occt;
  const { TopAbs_FORWARD, TopAbs_REVERSED } = oc.TopAbs_Orientation;
  return partsOf(occt, shape, oc.TopAbs_ShapeEnum.TopAbs_FACE).map((use) => {
    const face = forwardFace(occt, keep(oc.TopoDS.Face(keep(use.Oriented(TopAbs_FORWARD)))));
    return use.Orientation() === TopAbs_REVERSED ? turnedOver(face) : face;
  });
}
