import { toRadians } from '../../geometry/vec3.ts';
import type { JobContext } from '../../parallel/job.ts';
import type { Task } from '../../parallel/task.ts';
import { stereoKernel } from '../kernels.ts';
import type { Rectangle, Size } from '../raster.ts';
import { runAll } from '../run-all.ts';
import { turnBetween, WIDEST_STEP } from '../select-frames.ts';
import type { View } from '../views.ts';
import { TEMPLATE_RADIUS, Template, type Warp } from './template.ts';

const FEATURES_IN_VIEW = 48;
/** A feature is followed this many views each way, but over no more than `WIDEST_STEP` degrees. */
const MOST_HOPS = 3;
/** Half the sides of the patch that `findPatch` compares, in coarse pixels. */
const [PATCH_X, PATCH_Y] = [4, 6];
export const REFINING = 'Refining the angles';

/** One point of the surface, seen in views that follow each other round the disk. */
export interface Track {
  views: number[];
  /** x and y in each. */
  pixels: number[];
}

interface Stop extends Pick<View, 'detail' | 'coarse'> {
  view: number;
  /** How far a feature may have moved since the view before, in coarse pixels. */
  reach: number;
}

interface Trail {
  memory: WebAssembly.Memory;
  size: Size;
  seed: Stop & Pick<View, 'box' | 'area'>;
  /** The views on each side of the seed, nearest first. */
  sides: [Stop[], Stop[]];
}

/** The smaller eigenvalue of the gradients' moments (Shi and Tomasi 1994), or 0 near what may not be matched. */
function cornerStrength(coarse: Int16Array, width: number, centre: number): number {
  let xx = 0;
  let xy = 0;
  let yy = 0;
  const far = PATCH_Y * width;
  if (!(coarse[centre - far - 6] && coarse[centre - far + 6] && coarse[centre + far - 6] && coarse[centre + far + 6]))
    return 0;
  for (let row = centre - 3 * width; row <= centre + 3 * width; row += width) {
    for (let at = row - 3; at <= row + 3; at++) {
      const gx = coarse[at + 1] - coarse[at - 1];
      const gy = coarse[at + width] - coarse[at - width];
      xx += gx * gx;
      xy += gx * gy;
      yy += gy * gy;
    }
  }
  return xx + yy - Math.sqrt((xx - yy) ** 2 + 4 * xy * xy);
}

/** The strongest corner in each cell of a grid over the object, in full-size pixels. */
function pickFeatures({ seed, size }: Trail): [number, number][] {
  const { left, top, width, height }: Rectangle = seed.box;
  const cell = Math.max(14, Math.sqrt(seed.area / FEATURES_IN_VIEW));
  const margin = 2 * TEMPLATE_RADIUS + 2;
  const best = new Map<number, { strength: number; at: [number, number] }>();
  for (let y = Math.max(margin, top); y < Math.min(size.height - margin, top + height); y += 5) {
    for (let x = Math.max(margin, left); x < Math.min(size.width - margin, left + width); x += 5) {
      const strength = cornerStrength(seed.coarse, size.width >> 1, (y >> 1) * (size.width >> 1) + (x >> 1));
      const key = Math.floor(y / cell) * size.width + Math.floor(x / cell);
      if (strength > (best.get(key)?.strength ?? 0)) best.set(key, { strength, at: [x, y] });
    }
  }
  return [...best.values()].map(({ at }) => at);
}

/** The whole-pixel move of the coarse patch around `at` from one view to the next, within `reach` of `expected`. */
function searchMove(
  { memory, size }: Trail,
  from: Stop,
  to: Stop,
  at: Warp,
  expected: number[],
  reach: number,
): number[] | undefined {
  const [width, height] = [size.width >> 1, size.height >> 1];
  const [x, y] = [Math.round(at.x / 2) - PATCH_X, Math.round(at.y / 2) - PATCH_Y];
  const [lastX, lastY] = [width - 2 * PATCH_X, height - 2 * PATCH_Y];
  if (x < 0 || y < 0 || x > lastX || y > lastY) return undefined;
  const [middleX, middleY] = [x + expected[0] / 2, y + expected[1] / 2];
  const found = stereoKernel(memory).findPatch(
    from.coarse.byteOffset + 2 * (y * width + x),
    to.coarse.byteOffset,
    width,
    Math.max(0, middleX - reach),
    Math.max(0, middleY - reach),
    Math.min(lastX, middleX + reach),
    Math.min(lastY, middleY + reach),
  );
  return found < 0 ? undefined : [2 * ((found % width) - x), 2 * (Math.floor(found / width) - y)];
}

function followSide(trail: Trail, side: Stop[], template: Template, start: Warp): { view: number; warp: Warp }[] {
  const found: { view: number; warp: Warp }[] = [];
  let [from, warp, move]: [Stop, Warp | undefined, number[] | undefined] = [trail.seed, start, [0, 0]];
  for (const to of side) {
    // After the first hop the feature goes on much as it went.
    move = searchMove(trail, from, to, warp, move, Math.ceil(found.length ? 3 + to.reach / 6 : to.reach));
    if (!move) break;
    warp = template.follow(to.detail, trail.size, { ...warp, x: warp.x + move[0], y: warp.y + move[1] });
    if (!warp) break;
    found.push({ view: to.view, warp });
    from = to;
  }
  return found;
}

export const trackFeatures: Task<Trail, Track[]> = {
  name: 'stereo.trackFeatures',
  run: (trail) =>
    pickFeatures(trail).flatMap(([x, y]) => {
      const template = new Template(trail.seed.detail, trail.size.width, x, y);
      const warp = { x, y, xu: 1, xv: 0, yu: 0, yv: 1 };
      const [before, after] = trail.sides.map((side) => followSide(trail, side, template, warp));
      const stops = [...before.reverse(), { view: trail.seed.view, warp }, ...after];
      const track = {
        views: stops.map((stop) => stop.view),
        pixels: stops.flatMap((stop) => [stop.warp.x, stop.warp.y]),
      };
      return stops.length > 1 ? [track] : [];
    }),
};

/** Follows features of each view into its neighbours. Uses no calibration, so that a wrong one cannot mislead it. */
export async function findTracks(
  views: View[],
  size: Size,
  memory: WebAssembly.Memory,
  context: JobContext,
): Promise<Track[]> {
  const coarseRadius = Math.max(size.width, size.height) / 4;
  const stopAt = (view: number, step: number): Stop => {
    // Half as much again as the step should give, in case the disk slipped.
    const reach = 4 + coarseRadius * Math.min(0.7, 1.5 * toRadians(step));
    return { view, detail: views[view].detail, coarse: views[view].coarse, reach };
  };
  const sideOf = (seed: number, direction: number): Stop[] => {
    const side: Stop[] = [];
    for (let at = seed, turned = 0; side.length < Math.min(MOST_HOPS, (views.length - 1) >> 1); ) {
      const next = (at + direction + views.length) % views.length;
      const step = Math.abs(turnBetween(views[at].angle, views[next].angle));
      turned += step;
      if (turned > WIDEST_STEP) break;
      side.push(stopAt(next, step));
      at = next;
    }
    return side;
  };
  const trails = views.map(
    ({ box, area }, i): Trail => ({
      memory,
      size,
      seed: { ...stopAt(i, 0), box, area },
      sides: [sideOf(i, -1), sideOf(i, 1)],
    }),
  );
  return (await runAll(context, REFINING, trackFeatures, trails)).flat();
}
