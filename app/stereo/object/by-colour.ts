// With no picture of the empty disk, the object is told from the room by the colours found where the frames change.
import { quantile } from '../../geometry/statistics.ts';
import type { Size } from '../raster.ts';
import { dropSpecks, fillHoles, spread } from './masks.ts';

const LEVELS = 20;
/** Finer in the dark, where a black backdrop and the object's shaded side are close. */
const LEVEL_OF = Uint8Array.from({ length: 256 }, (_, value) => LEVELS * ((value + 0.5) / 256) ** 0.7);
/** The room is counted as it is, and in shadows of all depths. */
const SHADES = [1, 0.94, 0.87, 1, 0.8, 0.73, 1, 0.66, 0.6, 1, 0.55, 0.5, 0.45];

const colourBin = (red: number, green: number, blue: number): number =>
  (LEVEL_OF[red] * LEVELS + LEVEL_OF[green]) * LEVELS + LEVEL_OF[blue];

/** The pixels that change from frame to frame, and those that they surround. */
export function movingPart(frames: Uint8Array[], size: Size): Uint8Array {
  const ranges = new Uint8Array(size.width * size.height);
  for (let i = 0; i < ranges.length; i++) {
    for (let at = 4 * i; at < 4 * i + 3; at++) {
      let low = 255;
      let high = 0;
      for (const frame of frames) {
        low = Math.min(low, frame[at]);
        high = Math.max(high, frame[at]);
      }
      ranges[i] = Math.max(ranges[i], high - low);
    }
  }
  const least = Math.max(12, 0.2 * quantile(ranges, 0.995));
  const moving = ranges.map((range) => (range > least ? 1 : 0));
  spread(moving, 1, size, 4);
  fillHoles(moving, size, Infinity);
  spread(moving, 0, size, 4);
  dropSpecks(moving, size, 0.1);
  return moving;
}

/** For each colour bin, 1 if it is much commoner in each frame's `inner` mask than in `outer` or its shadows. */
export function coloursCommonerIn(frames: Uint8Array[], inner: Uint8Array[], outer: Uint8Array): Uint8Array {
  const inside = new Uint32Array(LEVELS ** 3);
  const outside = new Uint32Array(LEVELS ** 3);
  frames.forEach((frame, index) => {
    for (let i = 0; i < outer.length; i++) {
      const shade = SHADES[i % SHADES.length];
      const r = frame[4 * i];
      const g = frame[4 * i + 1];
      const b = frame[4 * i + 2];
      if (inner[index][i]) inside[colourBin(r, g, b)]++;
      if (outer[i]) outside[colourBin((shade * r) | 0, (shade * g) | 0, (shade * b) | 0)]++;
    }
  });
  const [insideCount, outsideCount] = [inside, outside].map((counts) => counts.reduce((sum, count) => sum + count, 1));
  return Uint8Array.from(inside, (count, bin) => (count / insideCount >= (3 * outside[bin]) / outsideCount ? 1 : 0));
}

/** Clears the pixels of `mask` whose colour's bin is not among `colours`. */
export function maskByColour(
  pixels: Uint8Array,
  colours: Uint8Array,
  mask: Uint8Array = new Uint8Array(pixels.length / 4).fill(1),
): Uint8Array {
  for (let i = 0; i < mask.length; i++)
    mask[i] &= colours[colourBin(pixels[4 * i], pixels[4 * i + 1], pixels[4 * i + 2])];
  return mask;
}
