import { symmetricEigen3 } from '../geometry/principal-axes.ts';
import { addScaled, dot, subtract, vec3At } from '../geometry/vec3.ts';
import type { NurbsSurface } from './types.ts';

/**
 * Makes the surface G1 at its poles, which are at the start and the end of u: the row at the pole becomes exactly one
 * point, and the next row is laid in the closest plane through it.
 */
export function levelPoles(surface: NurbsSurface, poles: [boolean, boolean]): NurbsSurface {
  const { countU, countV } = surface;
  const points = surface.points.slice();
  [
    [0, 1],
    [countU - 1, countU - 2],
  ].forEach(([row, next], end) => {
    if (!poles[end]) return;
    const pole = vec3At(points, row * countV);
    const spokes = Array.from({ length: countV }, (_, j) => subtract(vec3At(points, next * countV + j), pole));
    const scatter = Array.from({ length: 9 }, (_, k) =>
      spokes.reduce((sum, spoke) => sum + spoke[k % 3] * spoke[Math.floor(k / 3)], 0),
    );
    const normal = symmetricEigen3(scatter).vectors[2];
    spokes.forEach((spoke, j) => {
      points.set(pole, 3 * (row * countV + j));
      if (surface.degreeU > 1)
        points.set(addScaled(vec3At(points, next * countV + j), normal, -dot(spoke, normal)), 3 * (next * countV + j));
    });
  });
  return { ...surface, points };
}
