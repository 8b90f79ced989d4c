import type { TopoDS_Shape } from 'replicad-opencascadejs';
import { InputError } from '../../app/errors.ts';
import type { Model } from '../../app/fitting/model.ts';
import { massProperties } from '../../app/metrology/mass-properties.ts';
import type { Reference } from '../../app/metrology/reference.ts';
import { meshShape } from './mesh-shape.ts';
import { type Occt, partsOf, withOcct } from './session.ts';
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

/** The file's exact surfaces where they convert to NURBS, and otherwise a fine mesh of them. */
export function readStepReference(bytes: Uint8Array, fileName: string): Promise<Reference> {
  return withOcct((occt) => {
    const shape = readStep(occt, bytes, fileName);
    const reference = exactModel(occt, shape) ?? meshShape(occt, shape, RELATIVE_CHORD);
    if ('triangles' in reference && reference.triangles.length === 0)
      throw new InputError(`${fileName} holds no surfaces to compare with. Export the part as a solid.`);
    return reference;
  });
}
