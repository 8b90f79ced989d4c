import type { Feature } from '../../app/fitting/features/feature.ts';
import type { Model } from '../../app/fitting/model.ts';
import { translateModel } from '../../app/fitting/translate.ts';
import { farOrigin } from '../../app/geometry/far-origin.ts';
import { scale } from '../../app/geometry/vec3.ts';
import { faceBounds } from '../../app/metrology/model-mesh.ts';
import type { Face } from '../../app/nurbs/types.ts';
import { buildFeatureSolid } from './feature-solid.ts';
import { withOcct } from './session.ts';
import { writeStep } from './step.ts';
import { facesOf } from './to-faces.ts';
import { toShape } from './to-shape.ts';

/** A sewn solid, or shells for an open model. */
export function stepOfModel(model: Model, name: string): Promise<Uint8Array> {
  const origin = farOrigin(faceBounds(model));
  const { faces, solid, features } = origin ? translateModel(model, scale(origin, -1)) : model;
  return withOcct((occt) =>
    writeStep(occt, features ? buildFeatureSolid(occt, features) : toShape(occt, faces, solid), name, origin),
  );
}

/** The boundary of what the tree adds and cuts. */
export const combineFeatures = (features: Feature[]): Promise<Face[]> =>
  withOcct((occt) => facesOf(occt, buildFeatureSolid(occt, features)));
