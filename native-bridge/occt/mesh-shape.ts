import type { TopoDS_Shape } from 'replicad-opencascadejs';
import type { Mesh } from '../../app/geometry/mesh.ts';
import { joinMeshes } from '../../app/geometry/mesh-topology.ts';
import { type Occt, partsOf } from './session.ts';

const MOST_TURN_RADIANS = 0.3;

function faceMesh({ oc, keep }: Occt, face: TopoDS_Shape): Mesh | undefined {
  const location = keep(new oc.TopLoc_Location());
  const triangulation = oc.BRep_Tool.Triangulation(keep(oc.TopoDS.Face(face)), location, 0);
  if (!triangulation) return undefined;
  keep(triangulation);
  const placement = keep(location.Transformation());
  const positions = new Float64Array(3 * triangulation.NbNodes());
  for (let i = 0; i < positions.length / 3; i++) {
    const node = triangulation.Node(i + 1);
    node.Transform(placement);
    positions.set([node.X(), node.Y(), node.Z()], 3 * i);
    node.delete();
  }
  const order = face.Orientation() === oc.TopAbs_Orientation.TopAbs_REVERSED ? [1, 3, 2] : [1, 2, 3];
  const triangles = new Uint32Array(3 * triangulation.NbTriangles());
  for (let t = 0; t < triangles.length / 3; t++) {
    const triangle = triangulation.Triangle(t + 1);
    for (let corner = 0; corner < 3; corner++) triangles[3 * t + corner] = triangle.Value(order[corner]) - 1;
    triangle.delete();
  }
  return { positions, triangles };
}

/** The shape's faces as outward triangles. */
export function meshShape(occt: Occt, shape: TopoDS_Shape, chordMm: number): Mesh {
  const { oc, keep } = occt;
  keep(new oc.BRepMesh_IncrementalMesh(shape, chordMm, false, MOST_TURN_RADIANS, false));
  return joinMeshes(
    partsOf(occt, shape, oc.TopAbs_ShapeEnum.TopAbs_FACE).flatMap((face) => faceMesh(occt, face) ?? []),
  );
}
