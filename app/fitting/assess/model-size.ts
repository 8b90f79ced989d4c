import { cross, length, subtract, vec3At } from '../../geometry/vec3.ts';
import type { Face, NurbsSurface } from '../../nurbs/types.ts';
import type { Model } from '../model.ts';

export const controlPointsOf = (model: Model): number =>
  model.faces.reduce((sum, { surface }) => sum + surface.countU * surface.countV, 0);

function controlNetArea({ points, countU, countV }: NurbsSurface): number {
  let area = 0;
  for (let i = 0; i < (countU - 1) * countV; i++) {
    if (i % countV === countV - 1) continue;
    const rising = subtract(vec3At(points, i + countV + 1), vec3At(points, i));
    area += length(cross(rising, subtract(vec3At(points, i + 1), vec3At(points, i + countV)))) / 2;
  }
  return area;
}

/** Judged by the control net, which is enough to tell a body from its caps. */
export function largestSurface(faces: Face[]): NurbsSurface {
  const areas = faces.length > 1 ? faces.map((face) => controlNetArea(face.surface)) : [0];
  return faces[areas.indexOf(Math.max(...areas))].surface;
}
