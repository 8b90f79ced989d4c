import type { Model } from '../../app/fitting/model.ts';
import { farOrigin } from '../../app/geometry/far-origin.ts';
import { IDENTITY } from '../../app/geometry/rigid.ts';
import { scale } from '../../app/geometry/vec3.ts';
import { faceBounds } from '../../app/metrology/model-mesh.ts';
import { transformFace } from '../../app/nurbs/transform.ts';
import { withOcct } from './session.ts';
import { writeStep } from './step.ts';
import { toShape } from './to-shape.ts';

/** A sewn solid, or shells for an open model. */
export function stepOfModel(model: Model, name: string): Promise<Uint8Array> {
  const origin = farOrigin(faceBounds(model));
  const home = { ...IDENTITY, translation: scale(origin ?? [0, 0, 0], -1) };
  return withOcct((occt) => {
    const faces = model.faces.map((face) => transformFace(home, face));
    return writeStep(occt, toShape(occt, faces, model.solid), name, origin);
  });
}
