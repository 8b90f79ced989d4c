import type { Size } from '../raster.ts';

/** Per outline point: x, y, the outward normal's x and y, and the deviation along it, all in pixels. */
export const OUTLINE_STRIDE = 5;
/** One point is measured in each square of this side that the mask's edge crosses. */
const CELL = 3;
/** The profile across the edge has a sample every half pixel, this many to each side. */
const REACH = 14;
/** The true edge may be this many samples from the mask's. */
const SLACK = 7;
/** Cameras keep colour at half the resolution of brightness, so it counts for less. */
const COLOUR_WEIGHT = 0.3;
const LEAST_CONTRAST = 3;

/** Brightness and two colour differences along a line across the edge, averaged along the edge. */
function readProfile(pixels: Uint8Array, width: number, [x, y, nx, ny]: number[], profile: Float64Array): void {
  for (let k = 0; k <= 2 * REACH; k++) {
    const colour = [0, 0, 0];
    for (let side = -1; side <= 1; side++) {
      const u = x + 0.5 * (k - REACH) * nx - side * ny;
      const v = y + 0.5 * (k - REACH) * ny + side * nx;
      const across = u - (u | 0);
      const down = v - (v | 0);
      for (let channel = 0, at = 4 * ((v | 0) * width + (u | 0)); channel < 3; channel++, at++) {
        const above = pixels[at] + across * (pixels[at + 4] - pixels[at]);
        const below = pixels[at + 4 * width] + across * (pixels[at + 4 * width + 4] - pixels[at + 4 * width]);
        colour[channel] += (above + down * (below - above)) / 3;
      }
    }
    const brightness = 0.299 * colour[0] + 0.587 * colour[1] + 0.114 * colour[2];
    profile[3 * k] = brightness;
    profile[3 * k + 1] = COLOUR_WEIGHT * (colour[0] - brightness);
    profile[3 * k + 2] = COLOUR_WEIGHT * (colour[2] - brightness);
  }
}

/** The product of the profile's changes over one pixel at two samples. */
function changeProduct(profile: Float64Array, a: number, b: number): number {
  let sum = 0;
  for (let c = 0; c < 3; c++) {
    sum += (profile[3 * a + 3 + c] - profile[3 * a - 3 + c]) * (profile[3 * b + 3 + c] - profile[3 * b - 3 + c]);
  }
  return sum;
}

/** The edge's offset from the profile's middle and its deviation, unless it is faint or clutter lies just outside. */
function locateEdge(profile: Float64Array): [number, number] | undefined {
  let peak = REACH - SLACK;
  for (let k = peak + 1; k <= REACH + SLACK; k++) {
    if (changeProduct(profile, k, k) > changeProduct(profile, peak, peak)) peak = k;
  }
  const strongest = changeProduct(profile, peak, peak);
  if (Math.abs(peak - REACH) === SLACK || strongest < LEAST_CONTRAST ** 2) return undefined;
  const clutter = Math.max(changeProduct(profile, peak + 5, peak + 5), changeProduct(profile, peak + 6, peak + 6));
  if (clutter > 0.2 * strongest) return undefined;
  let sum = 0;
  let moment = 0;
  for (let k = peak - 4; k <= peak + 4; k++) {
    // Only the upper part of the peak counts: its foot is the object's own shading.
    const weight = Math.max(0, changeProduct(profile, k, peak) / strongest - 0.3);
    sum += weight;
    moment += weight * (k - REACH);
  }
  return [(0.5 * moment) / sum, Math.sqrt(0.04 + (4 + clutter) / strongest)];
}

/** The mask's edge, moved to where the picture changes fastest across it, to a fraction of a pixel. */
export function traceOutline(pixels: Uint8Array, clearance: Int8Array, { width, height }: Size): Float32Array {
  const points: number[] = [];
  const profile = new Float64Array(3 * (2 * REACH + 1));
  const margin = REACH / 2 + 3;
  const cellColumns = Math.ceil(width / CELL);
  const taken = new Uint8Array(cellColumns * Math.ceil(height / CELL));
  for (let y = margin; y < height - margin; y++) {
    for (let x = margin, at = y * width + x; x < width - margin; x++, at++) {
      if (clearance[at] !== -2) continue;
      const cell = Math.floor(y / CELL) * cellColumns + Math.floor(x / CELL);
      if (taken[cell]) continue;
      taken[cell] = 1;
      let towardX = 0;
      let towardY = 0;
      for (let k = -3; k <= 3; k++) {
        towardX += clearance[at + k * width + 3] - clearance[at + k * width - 3];
        towardY += clearance[at + 3 * width + k] - clearance[at - 3 * width + k];
      }
      const steepness = Math.sqrt(towardX * towardX + towardY * towardY);
      // Along a straight edge this is 7 · 6 pixels, in thirds; much less means a corner or a sliver.
      if (steepness < 80) continue;
      const nx = towardX / steepness;
      const ny = towardY / steepness;
      readProfile(pixels, width, [x, y, nx, ny], profile);
      const edge = locateEdge(profile);
      if (edge) points.push(x + edge[0] * nx, y + edge[0] * ny, nx, ny, edge[1]);
    }
  }
  return Float32Array.from(points);
}
