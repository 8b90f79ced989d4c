import type { Geom_Surface, TopoDS_Face, TopoDS_Shape, TopoDS_Wire } from 'replicad-opencascadejs';
import { WIDEST_GAP_MM } from '../../app/geometry/stitch.ts';
import { cutForCad } from '../../app/nurbs/cut-for-cad.ts';
import type { Face, NurbsCurve } from '../../app/nurbs/types.ts';
import { compoundOf, type Occt, partsOf } from './session.ts';
import { toCurve2d, toSurface } from './to-geometry.ts';

/** A row of control points that is no longer than this is a pole. */
const POLE_MM = 1e-6;
/** Tried in turn, so that an exact model keeps a tight tolerance and one with hairline gaps still closes. */
const SEWING_MM = [1e-5, 1e-3, WIDEST_GAP_MM];

function toWire(occt: Occt, surface: Geom_Surface, loop: NurbsCurve[]): TopoDS_Wire {
  const { oc, keep } = occt;
  const builder = keep(new oc.TopoDS_Builder());
  const wire = keep(new oc.TopoDS_Wire());
  builder.MakeWire(wire);
  for (const curve of loop) {
    const edge = keep(keep(new oc.BRepBuilderAPI_MakeEdge(toCurve2d(occt, curve), surface)).Edge());
    oc.BRepLib.BuildCurve3d(edge, 1e-5, oc.GeomAbs_Shape.GeomAbs_C1, 8, 30 + 4 * curve.knots.length);
    builder.Add(wire, edge);
  }
  const mender = keep(new oc.ShapeFix_Wire());
  mender.Load(wire);
  mender.SetSurface(surface);
  mender.FixConnected(SEWING_MM[1]);
  return keep(mender.Wire());
}

function toFace(occt: Occt, { surface, loops }: Face): TopoDS_Face {
  const { oc, keep } = occt;
  const geometry = toSurface(occt, surface);
  if (!loops) return keep(keep(new oc.BRepBuilderAPI_MakeFace(geometry, POLE_MM)).Face());
  const maker = keep(new oc.BRepBuilderAPI_MakeFace());
  maker.Init(geometry, false, POLE_MM);
  for (const loop of loops) maker.Add(toWire(occt, geometry, loop));
  return keep(maker.Face());
}

function sew({ oc, keep }: Occt, faces: TopoDS_Face[], toleranceMm: number): { shape: TopoDS_Shape; closed: boolean } {
  const sewing = keep(new oc.BRepBuilderAPI_Sewing(toleranceMm, true, true, true, false));
  for (const face of faces) sewing.Add(face);
  sewing.Perform(keep(new oc.Message_ProgressRange()));
  return { shape: keep(sewing.SewedShape()), closed: sewing.NbFreeEdges() === 0 };
}

/** Sewing leaves a face that meets no other outside any shell, even when it is closed on itself. */
function shellsOf(occt: Occt, sewn: TopoDS_Shape): TopoDS_Shape[] {
  const { oc, keep } = occt;
  const { TopAbs_FACE, TopAbs_SHELL } = oc.TopAbs_ShapeEnum;
  const shells = partsOf(occt, sewn, TopAbs_SHELL);
  const builder = keep(new oc.TopoDS_Builder());
  for (const lone = keep(new oc.TopExp_Explorer(sewn, TopAbs_FACE, TopAbs_SHELL)); lone.More(); lone.Next()) {
    const shell = keep(new oc.TopoDS_Shell());
    builder.MakeShell(shell);
    builder.Add(shell, keep(lone.Current()));
    shell.Closed(oc.BRep_Tool.IsClosed(shell));
    shells.push(shell);
  }
  return shells;
}

/** With several shells, the kernel tells separate bodies from the cavities inside one. */
function solidOf(occt: Occt, shells: TopoDS_Shape[]): TopoDS_Shape {
  const { oc, keep } = occt;
  const mender = keep(new oc.ShapeFix_Solid());
  if (shells.length === 1) return keep(mender.SolidFromShell(keep(oc.TopoDS.Shell(shells[0]))));
  const builder = keep(new oc.TopoDS_Builder());
  const solid = keep(new oc.TopoDS_Solid());
  builder.MakeSolid(solid);
  for (const shell of shells) builder.Add(solid, shell);
  mender.Init(solid);
  mender.Perform(keep(new oc.Message_ProgressRange()));
  return keep(mender.Shape());
}

/** The faces sewn along their seams and shared edges: solids if `solid`, and otherwise open shells. */
export function toShape(occt: Occt, faces: Face[], solid: boolean): TopoDS_Shape {
  for (const toleranceMm of SEWING_MM) {
    const { shape, closed } = sew(
      occt,
      faces.flatMap(cutForCad).map((face) => toFace(occt, face)),
      solid ? toleranceMm : SEWING_MM[1],
    );
    if (!solid) return compoundOf(occt, shellsOf(occt, shape));
    if (closed) return solidOf(occt, shellsOf(occt, shape));
  }
  throw new Error(
    `The model's faces leave a gap wider than ${WIDEST_GAP_MM} mm, so they make no solid. Fit it with another method, or export IGES.`,
  );
}
