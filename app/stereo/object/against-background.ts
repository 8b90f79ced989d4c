import { clamp, median } from '../../geometry/statistics.ts';
import type { Size } from '../raster.ts';

export const ROOM = 0;
export const OBJECT = 1;
/** The background's own colour, but darker: a shadow, or a grey object. */
export const DARKER = 2;

const LEAST_CHANGE = 14;

/** How much brighter the frame was exposed than the background, by channel, judged around their rim. */
function exposureOf(pixels: Uint8Array, background: Uint8Array, { width, height }: Size): number[] {
  const rim: number[] = [];
  for (let x = 0; x < width; x += 2) rim.push(x, (height - 1) * width + x);
  for (let y = 0; y < height; y += 2) rim.push(y * width, y * width + width - 1);
  return [0, 1, 2].map((channel) =>
    clamp(median(rim.map((i) => (pixels[4 * i + channel] + 2) / (background[4 * i + channel] + 2))), 0.5, 2),
  );
}

/** ROOM, OBJECT or DARKER for each pixel of a frame, from the same pixels of the empty disk. */
export function labelAgainstBackground(pixels: Uint8Array, background: Uint8Array, size: Size): Uint8Array {
  const [redGain, greenGain, blueGain] = exposureOf(pixels, background, size);
  const labels = new Uint8Array(size.width * size.height);
  for (let i = 0; i < labels.length; i++) {
    const r = pixels[4 * i];
    const g = pixels[4 * i + 1];
    const b = pixels[4 * i + 2];
    const r0 = redGain * background[4 * i];
    const g0 = greenGain * background[4 * i + 1];
    const b0 = blueGain * background[4 * i + 2];
    const least = LEAST_CHANGE + 0.03 * g0;
    if (Math.abs(r - r0) < least && Math.abs(g - g0) < least && Math.abs(b - b0) < least) continue;
    const shared = r * r0 + g * g0 + b * b0;
    const share = shared / (r0 * r0 + g0 * g0 + b0 * b0 + 1);
    const otherColour = r * r + g * g + b * b - share * shared;
    labels[i] = share < 1 && share > 0.2 && otherColour < 100 + 0.004 * shared ? DARKER : OBJECT;
  }
  return labels;
}

/** Whether the object's pixels mostly have the background's colour, so that its dark side looks like a shadow. */
export function resemblesShadow(pixels: Uint8Array, background: Uint8Array, labels: Uint8Array): boolean {
  let coloured = 0;
  let grey = 0;
  let darker = 0;
  for (let i = 0; i < labels.length; i++) {
    if (labels[i] === DARKER) darker++;
    if (labels[i] !== OBJECT) continue;
    let shared = 0;
    let own = 0;
    let behind = 1;
    for (let at = 4 * i; at < 4 * i + 3; at++) {
      shared += pixels[at] * background[at];
      own += pixels[at] ** 2;
      behind += background[at] ** 2;
    }
    if (shared * shared < 0.985 * own * behind) coloured++;
    else grey++;
  }
  return coloured < grey || coloured < 0.3 * darker;
}
