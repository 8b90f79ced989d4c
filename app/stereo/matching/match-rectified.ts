import type { Image } from '../../image/image.ts';
import { extractDetail } from '../detail.ts';
import { cutOut, type Plane } from '../raster.ts';
import { MATCH_STRIDE, matchRows, spreadMatches } from './match-rows.ts';

/** Room for the census at half size, and for the smallest window. */
const MARGIN = 8;

/** The image's detail, after `before` blank columns, in a plane `extra` wider than it. */
function paddedDetail(image: Image, before: number, extra: number): Plane {
  const { width, height } = image;
  const padded = { width: width + extra + 2 * MARGIN, height: height + 2 * MARGIN };
  const own = cutOut(image, { left: 0, top: 0, width, height }, 1).map((value, k) => (k % 4 === 3 ? 255 : value));
  const pixels = new Uint8Array(4 * padded.width * padded.height);
  for (let y = 0; y < height; y++) {
    pixels.set(own.subarray(4 * y * width, 4 * (y + 1) * width), 4 * ((y + MARGIN) * padded.width + MARGIN + before));
  }
  const data = new Float32Array(padded.width * padded.height);
  extractDetail(pixels, padded, data);
  return { ...padded, data };
}

/**
 * For two images of one size that are already normal: the disparity (left x less right x, from 0 to `mostDisparity`)
 * of each left pixel, or NaN where it has no sure match.
 */
export function matchRectified(left: Image, right: Image, mostDisparity: number): Float32Array {
  if (left.width !== right.width || left.height !== right.height) throw new RangeError('The images differ in size.');
  const before = Math.ceil(mostDisparity) + 2;
  const reference = paddedDetail(left, 0, 0);
  const matches = spreadMatches(matchRows(reference, paddedDetail(right, before, before + 4)), reference, 1);
  return Float32Array.from({ length: left.width * left.height }, (_, i) => {
    const at = MATCH_STRIDE * ((Math.floor(i / left.width) + MARGIN) * reference.width + (i % left.width) + MARGIN);
    return matches.data[at] >= 0 && matches.data[at + 3] < Infinity ? before - matches.data[at] : NaN;
  });
}
