// Masks hold 0 or 1 for each pixel.
import type { Rectangle, Size } from '../raster.ts';

/** Distances are in thirds of a pixel (Borgefors's 3-4 chamfer), and stop here. */
export const THIRDS = 3;
const FARTHEST = 120;

/** The distance from each pixel to the nearest at which the mask is `value`. */
export function distanceTo(mask: Uint8Array, value: number, { width, height }: Size): Uint8Array {
  const distances = new Uint8Array(mask.length);
  for (let i = 0; i < mask.length; i++) if (mask[i] !== value) distances[i] = FARTHEST;
  for (const step of [1, -1]) {
    for (let row = 0; row < height; row++) {
      let at = step > 0 ? row * width : mask.length - 1 - row * width;
      let last = FARTHEST;
      for (let column = 0; column < width; column++, at += step) {
        let least = distances[at];
        if (least > 0) {
          if (last + 3 < least) least = last + 3;
          if (row > 0) {
            const before = at - step * width;
            if (distances[before] + 3 < least) least = distances[before] + 3;
            if (column > 0 && distances[before - step] + 4 < least) least = distances[before - step] + 4;
            if (column < width - 1 && distances[before + step] + 4 < least) least = distances[before + step] + 4;
          }
          distances[at] = least;
        }
        last = least;
      }
    }
  }
  return distances;
}

/** Spreads the pixels at which the mask is `value` by `radius` pixels, in place. */
export function spread(mask: Uint8Array, value: number, size: Size, radius: number): Uint8Array {
  const distances = distanceTo(mask, value, size);
  for (let i = 0; i < mask.length; i++) if (distances[i] <= THIRDS * radius) mask[i] = value;
  return mask;
}

/** The distance from the mask's edge, positive outside. */
export function clearanceOf(mask: Uint8Array, size: Size): Int8Array {
  const outside = distanceTo(mask, 1, size);
  const inside = distanceTo(mask, 0, size);
  const clearance = new Int8Array(mask.length);
  for (let i = 0; i < mask.length; i++) clearance[i] = mask[i] ? 1 - inside[i] : outside[i] - 1;
  return clearance;
}

interface Blob {
  /** Start and end of each run of pixels along a row. */
  runs: number[];
  area: number;
  touchesEdge: boolean;
}

/** The connected parts in which the mask is `value`. */
function blobsOf(mask: Uint8Array, value: number, { width, height }: Size): Blob[] {
  const starts: number[] = [];
  const ends: number[] = [];
  const parents: number[] = [];
  const rootOf = (run: number): number => {
    let root = run;
    while (parents[root] !== root) root = parents[root] = parents[parents[root]];
    return root;
  };
  for (let y = 0, above = 0; y < height; y++) {
    for (let at = y * width, rowEnd = at + width; at < rowEnd; at++) {
      if (mask[at] !== value) continue;
      const start = at;
      while (at < rowEnd && mask[at] === value) at++;
      const run = parents.push(parents.length) - 1;
      starts.push(start);
      ends.push(at);
      while (ends[above] <= start - width) above++;
      for (let other = above; starts[other] < at - width; other++) parents[rootOf(other)] = rootOf(run);
    }
  }
  const blobs = new Map<number, Blob>();
  starts.forEach((start, run) => {
    const blob = blobs.get(rootOf(run)) ?? { runs: [], area: 0, touchesEdge: false };
    blobs.set(rootOf(run), blob);
    blob.runs.push(start, ends[run]);
    blob.area += ends[run] - start;
    blob.touchesEdge ||=
      start % width === 0 || ends[run] % width === 0 || start < width || start >= mask.length - width;
  });
  return [...blobs.values()];
}

function paint(mask: Uint8Array, { runs }: Blob, value: number): void {
  for (let i = 0; i < runs.length; i += 2) mask.fill(value, runs[i], runs[i + 1]);
}

/** Clears the parts smaller than `share` of the largest, and returns the largest's area. */
export function dropSpecks(mask: Uint8Array, size: Size, share: number): number {
  const blobs = blobsOf(mask, 1, size);
  const largest = blobs.reduce((most, blob) => Math.max(most, blob.area), 0);
  for (const blob of blobs) if (blob.area < share * largest) paint(mask, blob, 0);
  return largest;
}

export function fillHoles(mask: Uint8Array, size: Size, mostArea: number): void {
  for (const blob of blobsOf(mask, 0, size)) if (!blob.touchesEdge && blob.area <= mostArea) paint(mask, blob, 1);
}

/** Of zero size for an empty mask. */
export function boxAround(mask: Uint8Array, { width, height }: Size): Rectangle {
  let [left, right, top, bottom] = [width, 0, height, 0];
  for (let y = 0; y < height; y++) {
    const row = mask.subarray(y * width, (y + 1) * width);
    if (!row.includes(1)) continue;
    left = Math.min(left, row.indexOf(1));
    right = Math.max(right, row.lastIndexOf(1) + 1);
    top = Math.min(top, y);
    bottom = y + 1;
  }
  return { left, top, width: Math.max(0, right - left), height: Math.max(0, bottom - top) };
}
