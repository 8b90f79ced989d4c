import { NormalEquations } from '../../geometry/least-squares.ts';
import { median } from '../../geometry/statistics.ts';
import type { Pixel } from '../../scan/camera.ts';
import { blur, cutOut, type Raster, sample } from './raster.ts';

const MARGIN = 5;
const SHARP_PX = 1.5;
/** Of a square's side. */
const MOST_BLUR = 0.085;

export interface RefinedCorner {
  pixel: Pixel;
  /** The deviation of the blur across its edges, in pixels. */
  blur: number;
}

/** A step of height h under a Gaussian blur σ is at most h / (σ √2π) steep. Our own blur is taken off. */
function blurOf(contrast: number, steepest: number): number {
  return Math.sqrt(Math.max(0, (contrast / steepest) ** 2 / (2 * Math.PI) - 1.5));
}

/**
 * The point about which the picture is symmetric, within `radius`. Two straight edges that cross stay symmetric
 * under any perspective, blur and tone curve. Light that changes across the window is solved for as well.
 */
export function refineCorner(raster: Raster, [startX, startY]: Pixel, radius: number): RefinedCorner | undefined {
  const room = Math.min(startX, startY, raster.width - 1 - startX, raster.height - 1 - startY) - 1;
  const reach = Math.floor(Math.max(2, Math.min(radius, room)));
  const [left, top] = [Math.round(startX) - reach - MARGIN, Math.round(startY) - reach - MARGIN];
  const patch = blur(cutOut(raster, left, top, 2 * (reach + MARGIN) + 1));
  const slopeX = (u: number, v: number): number => (sample(patch, u + 1, v) - sample(patch, u - 1, v)) / 2;
  const slopeY = (u: number, v: number): number => (sample(patch, u, v + 1) - sample(patch, u, v - 1)) / 2;
  const row = new Float64Array(4);
  let [x, y] = [startX - left, startY - top];
  for (let iteration = 0; iteration < 10; iteration++) {
    const equations = new NormalEquations(4);
    let [darkest, lightest, steepest] = [255, 0, 0];
    for (let dy = 0; dy <= reach; dy++) {
      for (let dx = dy === 0 ? 1 : -reach; dx <= reach; dx++) {
        if (dx * dx + dy * dy > reach * reach) continue;
        const here = sample(patch, x + dx, y + dy);
        const opposite = sample(patch, x - dx, y - dy);
        const level = (here + opposite) / 2;
        row[0] = slopeX(x + dx, y + dy) - slopeX(x - dx, y - dy);
        row[1] = slopeY(x + dx, y + dy) - slopeY(x - dx, y - dy);
        row[2] = level * dx;
        row[3] = level * dy;
        equations.add(row, opposite - here);
        darkest = Math.min(darkest, level);
        lightest = Math.max(lightest, level);
        steepest = Math.max(steepest, (row[0] * row[0] + row[1] * row[1]) / 4);
      }
    }
    const move = equations.solve();
    if (!move) return undefined;
    x += move[0];
    y += move[1];
    if (Math.hypot(x + left - startX, y + top - startY) > Math.max(MARGIN - 2, reach / 3)) return undefined;
    if (Math.hypot(move[0], move[1]) < 0.005)
      return { pixel: [x + left, y + top], blur: blurOf(lightest - darkest, Math.sqrt(steepest)) };
  }
  return undefined;
}

/** Whether corners are too soft to trust, for squares of this side in pixels. */
export function tooBlurred(corners: RefinedCorner[], side: number): boolean {
  return !(median(corners.map((corner) => corner.blur)) < Math.max(SHARP_PX, MOST_BLUR * side));
}
