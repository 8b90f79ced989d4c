import { distance, type Vec3 } from '../../app/geometry/vec3.ts';
import { loopsOf, spaceCurve } from '../../app/nurbs/borders.ts';
import { SurfaceEvaluator } from '../../app/nurbs/evaluate-surface.ts';
import { breaksOf } from '../../app/nurbs/knots.ts';
import { tessellateCurve } from '../../app/nurbs/tessellate.ts';
import { TrimRegion } from '../../app/nurbs/trim-region.ts';
import type { Face } from '../../app/nurbs/types.ts';

export const edgesOf = (face: Face, chordMm: number): Float64Array[] =>
  loopsOf(face)
    .flat()
    .map((trim) => tessellateCurve(spaceCurve(face.surface, trim), chordMm));

/** Parameter lines about `spacingMm` apart, broken where the face is trimmed. Its knot spans must be short. */
export function isolinesOf({ surface, loops }: Face, spacingMm: number): Float64Array[] {
  const evaluator = new SurfaceEvaluator(surface);
  const region = new TrimRegion(loops);
  const breaks = [breaksOf(surface.knotsU, surface.degreeU), breaksOf(surface.knotsV, surface.degreeV)];
  return [0, 1].flatMap((k) => {
    const uv = (fixed: number, moving: number): [number, number] => (k === 0 ? [fixed, moving] : [moving, fixed]);
    const along = breaks[1 - k];
    const middle = along[along.length >> 1];
    const runs: Vec3[][] = [];
    let travelled = 0;
    for (let i = 1; i < breaks[k].length - 1; i++) {
      const t = breaks[k][i];
      travelled += distance(evaluator.point(...uv(breaks[k][i - 1], middle)), evaluator.point(...uv(t, middle)));
      if (travelled < spacingMm) continue;
      travelled = 0;
      runs.push([]);
      for (const s of along) {
        if (region.contains(...uv(t, s))) runs[runs.length - 1].push(evaluator.point(...uv(t, s)));
        else runs.push([]);
      }
    }
    return runs.filter((run) => run.length > 1).map((run) => Float64Array.from(run.flat()));
  });
}
