import { principalAxes } from '../geometry/principal-axes.ts';
import { rms } from '../geometry/statistics.ts';
import { dot, type Plane, scale, type Vec3 } from '../geometry/vec3.ts';

export interface SheetFit {
  plane: Plane;
  /** Which of the stripes lie in it. */
  agreeing: boolean[];
}

const AGREEMENT_MM = 0.7;
/** Stripes that spread less than this are one line, about which the sheet could turn freely. */
const LEAST_SPREAD_MM = 0.5;
const LEAST_STRIPES = 3;

function planeThrough(stripes: Vec3[][]): Plane | undefined {
  const { centroid, axes, variances } = principalAxes(stripes.flat(2));
  if (!(variances[1] > LEAST_SPREAD_MM ** 2)) return undefined;
  const normal = scale(axes[2], Math.sign(dot(axes[2], centroid)));
  return { normal, distance: dot(normal, centroid) };
}

const misfit = ({ normal, distance }: Plane, stripe: Vec3[]): number =>
  rms(stripe.map((point) => dot(normal, point) - distance));

/**
 * A laser's plane through its stripes on the board, in the camera frame. Every pair of stripes proposes one, so that a
 * reflection traced in place of the stripe is left out.
 */
export function fitSheet(stripes: Vec3[][]): SheetFit | undefined {
  let best: Plane | undefined;
  let least = Infinity;
  for (const [i, first] of stripes.entries()) {
    for (const second of stripes.slice(i + 1)) {
      const plane = planeThrough([first, second]);
      if (!plane) continue;
      const cost = stripes.reduce((sum, stripe) => sum + Math.min(AGREEMENT_MM, misfit(plane, stripe)), 0);
      if (cost < least) [best, least] = [plane, cost];
    }
  }
  const agreeing = stripes.map((stripe) => best !== undefined && misfit(best, stripe) < AGREEMENT_MM);
  const kept = stripes.filter((_, i) => agreeing[i]);
  const plane = kept.length >= Math.max(LEAST_STRIPES, stripes.length / 2) ? planeThrough(kept) : undefined;
  return plane && { plane, agreeing };
}
