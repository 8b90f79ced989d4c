import { type Image, toGrey } from '../../image/image.ts';
import type { Plane } from '../raster.ts';
import { removeShading } from '../views.ts';
import { MATCH_STRIDE, matchRows, spreadMatches } from './match-rows.ts';

/** Room for the census at half size, and for the smallest window. */
const MARGIN = 8;

/** The image's detail, after `before` blank columns, in a plane `extra` wider than it. */
function paddedDetail(image: Image, before: number, extra: number): Plane {
  const { width, height, data } = toGrey(image);
  const padded = { width: width + extra + 2 * MARGIN, height: height + 2 * MARGIN };
  const grey = new Float32Array(padded.width * padded.height);
  const inside = new Float32Array(grey.length);
  for (let y = 0; y < height; y++) {
    const start = (y + MARGIN) * padded.width + MARGIN + before;
    grey.set(data.subarray(y * width, (y + 1) * width), start);
    inside.fill(1, start, start + width);
  }
  return removeShading({ ...padded, data: grey }, inside);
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
