import { type KernelMemory, withScratch } from '../../kernels/kernel.ts';
import { stereoKernel } from '../kernels.ts';
import { halve, type Plane, type Size } from '../raster.ts';

/** Per match: the shift (negative for none), its slopes along x and y, its deviation, and the correlation. */
export const MATCH_STRIDE = 5;
/** The whole range is searched at the first size that has no more pixels times shifts than this. */
const MOST_SEARCHED = 10_000_000;
/** A window grows until the shift is this precise, in pixels. */
const WANTED_DEVIATION = 0.1;

/** One match for each 2 × 2 pixels of the left image. */
export interface Matches extends Size {
  data: Float32Array;
}

function place(memory: KernelMemory, { data }: Plane): number {
  const copy = memory.allocate(Float32Array, data.length);
  copy.set(data);
  return copy.byteOffset;
}

/** The shift of each left pixel, by semi-global matching, or -1. */
export function searchShifts(left: Plane, right: Plane): Float32Array {
  const { width, height } = left;
  const range = 8 * Math.ceil((right.width - width) / 8);
  return withScratch((memory) => {
    const kernel = stereoKernel(memory.memory);
    const codesOf = (image: Plane, stride: number): number => {
      const codes = memory.allocate(Int32Array, stride * height).byteOffset;
      kernel.census(place(memory, image), image.width, height, codes, stride);
      return codes;
    };
    const room = [width * height * range, (width + 2) * range, 2 * (width + range)];
    const scratch = room.map((count) => memory.allocate(Int16Array, count).byteOffset);
    const shifts = memory.allocate(Float32Array, width * height);
    kernel.searchShifts(
      codesOf(left, width),
      codesOf(right, width + range),
      width,
      height,
      range,
      ...scratch,
      shifts.byteOffset,
    );
    return shifts.slice();
  });
}

/** The slope across five searched shifts, or none over a hole or a jump. */
function slopeAt(shifts: Float32Array, at: number, step: number): number {
  const before = shifts[at - 2 * step];
  const after = shifts[at + 2 * step];
  return before >= 0 && after >= 0 && Math.abs(before + after - 2 * shifts[at]) < 1.5 ? (after - before) / 4 : 0;
}

function startFromSearch(shifts: Float32Array, { width, height }: Size): Matches {
  const data = new Float32Array(MATCH_STRIDE * shifts.length);
  for (let i = 0; i < shifts.length; i++) {
    data[MATCH_STRIDE * i] = 2 * shifts[i];
    if (shifts[i] < 0) continue;
    data[MATCH_STRIDE * i + 1] = slopeAt(shifts, i, 1);
    data[MATCH_STRIDE * i + 2] = slopeAt(shifts, i, width);
  }
  return { width, height, data };
}

/** One match for each pixel of an image of `size`, along the slopes, with its shift multiplied by `factor`. */
export function spreadMatches(matches: Matches, { width, height }: Size, factor: number): Matches {
  const data = new Float32Array(MATCH_STRIDE * width * height).fill(-1);
  for (let y = 0; y < 2 * matches.height; y++) {
    for (let x = 0; x < 2 * matches.width; x++) {
      const from = MATCH_STRIDE * ((y >> 1) * matches.width + (x >> 1));
      const to = MATCH_STRIDE * (y * width + x);
      for (let k = 0; k < MATCH_STRIDE; k++) data[to + k] = matches.data[from + k];
      data[to] = factor * (data[to] + ((x & 1) - 0.5) * data[to + 1] + ((y & 1) - 0.5) * data[to + 2]);
    }
  }
  return { width, height, data };
}

/** Differential matching from `start`, which it replaces. */
export function refineShifts(left: Plane, right: Plane, start: Matches): Matches {
  return withScratch((memory) => {
    const matches = place(memory, start);
    const images = [place(memory, left), place(memory, right)];
    stereoKernel(memory.memory).refineShifts(
      ...images,
      left.width,
      right.width,
      left.height,
      WANTED_DEVIATION,
      matches,
    );
    start.data.set(new Float32Array(memory.memory.buffer, matches, start.data.length));
    return start;
  });
}

/**
 * Matches two normal images without shading, in which zero marks what is not to be matched. The left pixel x lies at
 * x + shift in the right image, whose extra width is the range of shifts. Coarse to fine: a search of the whole range
 * in small copies, then differential matching at each size.
 */
export function matchRows(left: Plane, right: Plane): Matches {
  const [smallLeft, smallRight] = [halve(left), halve(right)];
  const start =
    smallLeft.data.length * (smallRight.width - smallLeft.width) <= MOST_SEARCHED
      ? startFromSearch(searchShifts(smallLeft, smallRight), smallLeft)
      : spreadMatches(matchRows(smallLeft, smallRight), smallLeft, 2);
  return refineShifts(left, right, start);
}
