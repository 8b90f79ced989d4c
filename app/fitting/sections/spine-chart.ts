import { KdTree } from '../../geometry/kd-tree.ts';
import { clamp } from '../../geometry/statistics.ts';
import { cross, normalise, type Vec3 } from '../../geometry/vec3.ts';
import { evenBreaks, type Interval } from '../../nurbs/knots.ts';
import { type Chart, pointOnRay, type Ray } from '../radial/chart.ts';
import { RadiusEvaluator, type RadiusNet } from '../radial/radius-net.ts';
import type { Turn } from '../radial/turn.ts';
import type { Spine } from './spine.ts';

const STEPS = 1024;
/** Per step of the table: origin, up, side, front, and the rays' elevation. */
const [ORIGIN, UP, SIDE, FRONT, ELEVATION, WIDTH] = [0, 3, 6, 9, 12, 13];
/** A cap turns its rays evenly about a still origin for this share of its length, then hands over to the planes. */
const STILL = 0.4;
const TURNED = (1 + STILL) / 2;

/** The integral, from the pole, of the share of a cap's advance that is made by turning. It ends at `TURNED`. */
function turnedBy(place: number): number {
  const x = clamp((place - STILL) / (1 - STILL), 0, 1);
  return Math.min(place, STILL) + (1 - STILL) * (x - x ** 3 + x ** 4 / 2);
}

/**
 * Rays from a spine. Along the body they lie in planes square to it. At a closed end the planes fold into ever narrower
 * cones about a point inside, and end in the pole, so that a flat top or a dimple is still cut squarely.
 */
export class SpineChart implements Chart {
  readonly poles: [boolean, boolean];
  private readonly table = new Float64Array((STEPS + 1) * WIDTH);
  /** The same at one u, with the elevation's cosine and sine per step kept apart. */
  private readonly here = new Float64Array(WIDTH);
  private readonly tilts = new Float64Array(2 * (STEPS + 1));
  private readonly lengths: number[] = [];
  private readonly origins: KdTree;

  /** Between two lengths on the spine. `depths` say how far inside each end its cones meet; 0 leaves the end open. */
  constructor(
    readonly spine: Spine,
    [top, bottom]: Interval,
    depths: [number, number],
    readonly round: Turn,
  ) {
    this.poles = [depths[0] > 0, depths[1] > 0];
    const caps = depths.map((depth) => (depth * Math.PI) / 2 / TURNED);
    const total = bottom - top + (Math.PI / 2 - 1) * (depths[0] + depths[1]);
    evenBreaks(STEPS, 0, total).forEach((walk, step) => {
      const [first, last] = [walk, total - walk].map((fromPole, end) =>
        caps[end] ? turnedBy(fromPole / caps[end]) : TURNED,
      );
      const elevation = ((Math.PI / 2) * (last - first)) / TURNED;
      this.lengths.push(top + depths[0] + walk - caps[0] * first - caps[1] * (TURNED - last));
      const { point, up, side } = spine.at(this.lengths[step]);
      this.table.set([...point, ...up, ...side, ...cross(up, side), elevation], step * WIDTH);
      this.tilts.set([Math.cos(elevation), Math.sin(elevation)], 2 * step);
    });
    this.origins = new KdTree(this.table.filter((_, i) => i % WIDTH < 3 && Math.floor(i / WIDTH) % 16 === 0));
  }

  locate(x: number, y: number, z: number, place: Float64Array): void {
    let [low, high] = [0, STEPS];
    if (!this.spine.isStraight) {
      // Far along a bend the planes cross, so look only as far from the nearest origin as is needed.
      low = high = 16 * this.origins.nearest(x, y, z);
      for (let stride = 4; low > 0 && this.above(low, x, y, z) > 0; stride *= 2) low = Math.max(0, low - stride);
      for (let stride = 4; high < STEPS && (high === low || this.above(high, x, y, z) < 0); stride *= 2)
        high = Math.min(STEPS, high + stride);
      low = Math.min(low, STEPS - 1);
    }
    while (high - low > 1) {
      const middle = (low + high) >>> 1;
      if (this.above(middle, x, y, z) > 0) high = middle;
      else low = middle;
    }
    const before = this.above(low, x, y, z);
    const u = (low + before / (before - this.above(high, x, y, z))) / STEPS;
    place[0] = this.poles[0] ? clamp(u, 0, 1) : u;
    const here = this.interpolate(place[0]);
    const [dx, dy, dz] = [x - here[ORIGIN], y - here[ORIGIN + 1], z - here[ORIGIN + 2]];
    const front = dx * here[FRONT] + dy * here[FRONT + 1] + dz * here[FRONT + 2];
    place[1] = this.round.parameterAt(Math.atan2(front, dx * here[SIDE] + dy * here[SIDE + 1] + dz * here[SIDE + 2]));
    place[2] = Math.sqrt(dx * dx + dy * dy + dz * dz);
  }

  ray(u: number, v: number): Ray {
    const here = this.interpolate(u);
    const angle = this.round.angleAt(v);
    const level = Math.cos(here[ELEVATION]);
    const [side, front, up] = [level * Math.cos(angle), level * Math.sin(angle), Math.sin(here[ELEVATION])];
    const along = (k: number): number => side * here[SIDE + k] + front * here[FRONT + k] + up * here[UP + k];
    const origin: Vec3 = [here[ORIGIN], here[ORIGIN + 1], here[ORIGIN + 2]];
    return { origin, direction: normalise([along(0), along(1), along(2)]) };
  }

  alongRate(u: number, radius: number): number {
    const step = clamp(Math.floor(u * STEPS), 0, STEPS - 1);
    const turn = this.table[step * WIDTH + ELEVATION] - this.table[(step + 1) * WIDTH + ELEVATION];
    return STEPS * ((this.lengths[step + 1] - this.lengths[step]) * this.tilts[2 * step] + radius * turn);
  }

  roundRate(u: number, radius: number): number {
    return radius * Math.cos(this.interpolate(u)[ELEVATION]);
  }

  /** Whether the spine bends so sharply that its planes meet within `margin` times the radius, folding the surface. */
  folds(net: RadiusNet, margin: number): boolean {
    if (this.spine.isStraight) return false;
    const radius = new RadiusEvaluator(net);
    for (let step = 4; step < STEPS; step += 4) {
      const u = step / STEPS;
      const behind = (v: number): boolean =>
        this.above(step + 4, ...pointOnRay(this, u, v, margin * radius.at(u, v))) <= 0;
      if (evenBreaks(24).some(behind)) return true;
    }
    return false;
  }

  /** How far a point is above the plane or cone of a step. */
  private above(step: number, x: number, y: number, z: number): number {
    const { table } = this;
    const at = step * WIDTH;
    const dx = x - table[at + ORIGIN];
    const dy = y - table[at + ORIGIN + 1];
    const dz = z - table[at + ORIGIN + 2];
    const height = dx * table[at + UP] + dy * table[at + UP + 1] + dz * table[at + UP + 2];
    const aside = Math.sqrt(Math.max(0, dx * dx + dy * dy + dz * dz - height * height));
    return height * this.tilts[2 * step] - aside * this.tilts[2 * step + 1];
  }

  private interpolate(u: number): Float64Array {
    const { table, here } = this;
    const step = clamp(Math.floor(u * STEPS), 0, STEPS - 1);
    const share = u * STEPS - step;
    for (let k = 0, at = step * WIDTH; k < WIDTH; k++, at++)
      here[k] = table[at] + share * (table[at + WIDTH] - table[at]);
    return here;
  }
}
