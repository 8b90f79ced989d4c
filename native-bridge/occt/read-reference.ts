import type { TopoDS_Shape } from 'replicad-opencascadejs';
import { InputError } from '../../app/errors.ts';
import type { Model } from '../../app/fitting/model.ts';
import { translateModel, translatePositions } from '../../app/fitting/translate.ts';
import { farOrigin, sizeOf } from '../../app/geometry/far-origin.ts';
import { scale } from '../../app/geometry/vec3.ts';
import { massProperties } from '../../app/metrology/mass-properties.ts';
import type { Reference } from '../../app/metrology/reference.ts';
import { coordinatesOf } from './exact-curve.ts';
import { meshShape } from './mesh-shape.ts';
import { movedBy, type Occt, partsOf, withOcct } from './session.ts';
import { readStep } from './step.ts';
import { facesOf } from './to-faces.ts';

const RELATIVE_CHORD = 3e-5;

/** Undefined when a face is of a kind that does not convert, which shows as a throw or in the area. */
function exactModel(occt: Occt, shape: TopoDS_Shape): Model | undefined {
  const { oc, keep } = occt;
  try {
    const faces = facesOf(occt, shape);
    const theirs = keep(new oc.GProp_GProps());
    oc.BRepGProp.SurfaceProperties(shape, theirs, 1e-4, false);
    if (!(Math.abs(massProperties(faces, false).area / theirs.Mass() - 1) < 0.01)) return undefined;
    const solids = partsOf(occt, shape, oc.TopAbs_ShapeEnum.TopAbs_SOLID);
    const ofSolids = solids.flatMap((solid) => partsOf(occt, solid, oc.TopAbs_ShapeEnum.TopAbs_FACE));
    return { faces, solid: ofSolids.length === faces.length };
  } catch {
    return undefined;
  }
}

function cornersOf({ oc, keep }: Occt, shape: TopoDS_Shape): number[] {
  const box = keep(new oc.Bnd_Box());
  oc.BRepBndLib.Add(shape, box, false);
  return [box.CornerMin(), box.CornerMax()].flatMap(coordinatesOf);
}

/** The file's exact surfaces where they convert to NURBS, and otherwise a fine mesh of them. */
export function readStepReference(bytes: Uint8Array, fileName: string): Promise<Reference> {
  return withOcct((occt) => {
    const shape = readStep(occt, bytes, fileName);
    if (partsOf(occt, shape, occt.oc.TopAbs_ShapeEnum.TopAbs_FACE).length === 0)
      throw new InputError(`${fileName} holds no surfaces to compare with. Export the part as a solid.`);
    const corners = cornersOf(occt, shape);
    const origin = farOrigin(corners) ?? [0, 0, 0];
    const near = movedBy(occt, shape, scale(origin, -1));
    const model = exactModel(occt, near);
    if (model) return translateModel(model, origin);
    const { positions, triangles } = meshShape(occt, near, RELATIVE_CHORD * sizeOf(corners));
    return { positions: translatePositions(positions, origin), triangles };
  });
}
