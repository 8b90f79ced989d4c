import type { Size } from './raster.ts';

const RADIUS = 6;
/** Added to each brightness, so that one running sum counts the pixels as well. */
const COUNT_BIT = 20;

/** Four times the brightness of a pixel (red, green, blue, usable) read as one word, with its count; 0 if unusable. */
const tallyOf = (word: number): number =>
  (word >> 31) & ((1 << COUNT_BIT) + (word & 255) + ((word >> 7) & 510) + ((word >> 16) & 255));

/**
 * Fills `detail` with eight times the brightness less its local mean, which takes out what the lighting makes.
 * It is zero exactly where a pixel's fourth byte marks it as not to be matched.
 */
export function extractDetail(pixels: Uint8Array, { width, height }: Size, detail: Int16Array | Float32Array): void {
  const words = new Int32Array(pixels.buffer, pixels.byteOffset, width * height);
  const first = RADIUS + 1;
  const columns = new Int32Array(first + width + RADIUS);
  const brightness = (1 << COUNT_BIT) - 1;
  for (let y = -RADIUS; y < height; y++) {
    if (y + RADIUS < height)
      for (let x = 0, at = (y + RADIUS) * width; x < width; x++) columns[first + x] += tallyOf(words[at++]);
    if (y > RADIUS)
      for (let x = 0, at = (y - first) * width; x < width; x++) columns[first + x] -= tallyOf(words[at++]);
    if (y < 0) continue;
    let sum = 0;
    for (let x = 0; x < RADIUS; x++) sum += columns[first + x];
    for (let x = 0, at = y * width; x < width; x++, at++) {
      sum += columns[first + x + RADIUS] - columns[x];
      if (words[at] >= 0) continue;
      const mean = ((2 * (sum & brightness)) / (sum >> COUNT_BIT) + 0.5) | 0;
      detail[at] = 2 * (tallyOf(words[at]) & brightness) - mean || 1;
    }
  }
}
