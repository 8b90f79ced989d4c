import loadReader from 'occt-import-js';
import { cross, dot, vec3At } from '../../app/geometry/vec3.ts';

/** A STEP file's solids, and their volume as meshed by a reader that is not ours. */
export async function reopenStep(bytes) {
  const { meshes } = (await loadReader()).ReadStepFile(bytes, {
    linearDeflectionType: 'absolute_value',
    linearDeflection: 0.03,
    angularDeflection: 0.3,
  });
  let volume = 0;
  for (const { attributes, index } of meshes) {
    for (let k = 0; k < index.array.length; k += 3) {
      const [a, b, c] = [0, 1, 2].map((corner) => vec3At(attributes.position.array, index.array[k + corner]));
      volume += dot(a, cross(b, c)) / 6;
    }
  }
  return {
    bodies: meshes.length,
    solids: new TextDecoder().decode(bytes).match(/MANIFOLD_SOLID_BREP/g)?.length ?? 0,
    volume,
  };
}
