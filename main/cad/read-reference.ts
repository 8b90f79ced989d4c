import { InputError } from '../../app/errors.ts';
import { REFERENCE_EXTENSIONS } from '../../app/formats/export-formats.ts';
import { extensionOf } from '../../app/formats/file-name.ts';
import { decodeModel, MODEL_EXTENSION } from '../../app/formats/model-file.ts';
import { inMillimetres, readPoints } from '../../app/formats/read-points.ts';
import type { Mesh } from '../../app/geometry/mesh.ts';
import { areaNormals, lengthAt } from '../../app/geometry/mesh-normals.ts';
import type { Unit } from '../../app/geometry/units.ts';
import type { Reference } from '../../app/metrology/reference.ts';
import { readStepReference } from '../../native-bridge/occt/read-reference.ts';

/** Some programs wind a closed mesh inside out, which would turn the sign of every deviation. */
function facingOut(mesh: Mesh): Mesh {
  const { positions, triangles } = mesh;
  const normals = areaNormals(mesh);
  const total = [0, 0, 0];
  let [area, volume] = [0, 0];
  for (let t = 0; t < triangles.length; t += 3) {
    area += lengthAt(normals, t);
    for (let k = 0; k < 3; k++) {
      total[k] += normals[t + k];
      volume += normals[t + k] * (positions[3 * triangles[t] + k] - positions[k]);
    }
  }
  const closed = Math.hypot(...total) < 1e-4 * area;
  return closed && volume < 0 ? { positions, triangles: triangles.toReversed() } : mesh;
}

/** A STEP file, one of our models or a mesh, in millimetres. `unit` is that of a mesh; the others know their own. */
export async function readReference(bytes: Uint8Array, fileName: string, unit?: Unit): Promise<Reference> {
  const extension = extensionOf(fileName);
  if (!REFERENCE_EXTENSIONS.includes(extension))
    throw new InputError(
      `Cannot compare with ${fileName}. Give the model as one of .${REFERENCE_EXTENSIONS.join(', .')}.`,
    );
  if (extension === MODEL_EXTENSION) return decodeModel(bytes, fileName);
  if (extension === 'step' || extension === 'stp') return readStepReference(bytes, fileName);
  const { cloud, triangles, unit: declared } = readPoints(bytes, fileName);
  if (!triangles?.length)
    throw new InputError(
      `${fileName} holds points but no triangles, so it has no surface to compare with. Fit a model to it first.`,
    );
  return facingOut({ positions: inMillimetres(cloud, unit ?? declared ?? 'mm').positions, triangles });
}
