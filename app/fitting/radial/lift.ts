import { addScaled, dot, type Plane, vec3At } from '../../geometry/vec3.ts';
import { SurfaceEvaluator } from '../../nurbs/evaluate-surface.ts';
import { evenBreaks } from '../../nurbs/knots.ts';
import { levelPoles } from '../../nurbs/poles.ts';
import type { NurbsSurface } from '../../nurbs/types.ts';

const PROBES_PER_SPAN = 6;
/** Keeps the surface clear of the floor between the probes too. */
const MARGIN_MM = 2e-3;

/** How far the surface goes under the margin. Only a cell with a control point under the floor can. */
function depthOf(surface: NurbsSurface, heights: Float64Array, floor: Plane): number {
  const { degreeU, degreeV, knotsU, knotsV, countU, countV } = surface;
  const evaluator = new SurfaceEvaluator(surface);
  let depth = 0;
  for (let i = degreeU; i < countU; i++) {
    for (let j = degreeV; j < countV; j++) {
      let lowest = Infinity;
      for (let row = i - degreeU; row <= i; row++)
        lowest = Math.min(lowest, ...heights.subarray(row * countV + j - degreeV, row * countV + j + 1));
      if (lowest >= 0 || knotsU[i] === knotsU[i + 1] || knotsV[j] === knotsV[j + 1]) continue;
      for (const u of evenBreaks(PROBES_PER_SPAN, knotsU[i], knotsU[i + 1])) {
        for (const v of evenBreaks(PROBES_PER_SPAN, knotsV[j], knotsV[j + 1])) {
          depth = Math.max(depth, floor.distance + MARGIN_MM - dot(evaluator.point(u, v), floor.normal));
        }
      }
    }
  }
  return depth;
}

/**
 * Removes the last ripples below the floor. The whole net is lifted by one smooth function of height, which keeps seams
 * closed and as smooth as they were, and fades out a little above the floor.
 */
export function liftAboveFloor(surface: NurbsSurface, poles: [boolean, boolean], floor: Plane): NurbsSurface {
  let lifted = surface;
  for (let round = 0; round < 12; round++) {
    const { points } = lifted;
    const heights = Float64Array.from(
      { length: points.length / 3 },
      (_, i) => dot(vec3At(points, i), floor.normal) - floor.distance,
    );
    const depth = depthOf(lifted, heights, floor);
    if (depth <= MARGIN_MM / 2) break;
    const raised = points.slice();
    heights.forEach((height, i) => {
      raised.set(
        addScaled(vec3At(points, i), floor.normal, depth * Math.exp(-Math.max(0, height) / (10 * depth + 1))),
        3 * i,
      );
    });
    lifted = levelPoles({ ...lifted, points: raised }, poles);
  }
  return lifted;
}
