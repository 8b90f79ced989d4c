// Operations on one-channel images, stored by rows.
import type { Image } from '../image/image.ts';

export interface Size {
  width: number;
  height: number;
}

export interface Rectangle extends Size {
  left: number;
  top: number;
}

export interface Plane extends Size {
  data: Float32Array;
}

/** The part `region` of a frame with each `reduction` × `reduction` pixels averaged, as red, green, blue and a spare byte. */
export function cutOut(
  image: Image,
  region: Rectangle,
  reduction: number,
  pixels: Uint8Array = new Uint8Array(4 * region.width * region.height),
): Uint8Array {
  const { data, channels, reducedBy = 1 } = image;
  const factor = reduction / reducedBy;
  const next = channels === 3 ? 1 : 0;

  if (factor === 1) {
    for (let y = 0, out = 0; y < region.height; y++) {
      let at = channels * ((region.top + y) * image.width + region.left);
      for (let x = 0; x < region.width; x++, out += 4, at += channels) {
        pixels[out] = data[at];
        pixels[out + 1] = data[at + next];
        pixels[out + 2] = data[at + 2 * next];
      }
    }
    return pixels;
  }
  const share = 1 / (factor * factor);
  for (let y = 0, out = 0; y < region.height; y++) {
    const stride = channels * image.width;
    let corner = (region.top + y) * factor * stride + channels * region.left * factor;
    for (let x = 0; x < region.width; x++, out += 4, corner += channels * factor) {
      let red = 0;
      let green = 0;
      let blue = 0;
      for (let row = corner, last = corner + factor * stride; row < last; row += stride) {
        for (let at = row, end = row + channels * factor; at < end; at += channels) {
          red += data[at];
          green += data[at + next];
          blue += data[at + 2 * next];
        }
      }
      pixels[out] = red * share + 0.5;
      pixels[out + 1] = green * share + 0.5;
      pixels[out + 2] = blue * share + 0.5;
    }
  }
  return pixels;
}

/** The sum over the square of side 2 · radius + 1 around each pixel, with zero beyond the edges. */
export function boxSums(values: Float32Array, { width, height }: Size, radius: number): Float32Array {
  const sums = new Float32Array(width * height);
  const columns = new Float64Array(width + 2 * radius + 1);
  const first = radius + 1;
  for (let y = -radius; y < height; y++) {
    const entering = (y + radius) * width;
    const leaving = (y - radius - 1) * width;
    if (y + radius < height) for (let x = 0; x < width; x++) columns[first + x] += values[entering + x];
    if (y > radius) for (let x = 0; x < width; x++) columns[first + x] -= values[leaving + x];
    if (y < 0) continue;
    let sum = 0;
    for (let x = 0; x < radius; x++) sum += columns[first + x];
    for (let x = 0; x < width; x++) {
      sum += columns[first + x + radius] - columns[x];
      sums[y * width + x] = sum;
    }
  }
  return sums;
}

/** The mean of `values` around each pixel, over the pixels where `inside` is 1. Both must be zero elsewhere. */
export function localMean(values: Float32Array, inside: Float32Array, size: Size, radius: number): Float32Array {
  const means = boxSums(values, size, radius);
  const counts = boxSums(inside, size, radius);
  for (let i = 0; i < means.length; i++) means[i] = counts[i] > 0.5 ? means[i] / counts[i] : 0;
  return means;
}

export function halveInto<Values extends Int16Array | Float32Array>(
  values: Values,
  { width, height }: Size,
  half: Values,
): void {
  for (let y = 0, out = 0; y < height >> 1; y++) {
    for (let x = 0, at = 2 * y * width; x < width >> 1; x++, at += 2) {
      half[out++] = 0.25 * (values[at] + values[at + 1] + values[at + width] + values[at + width + 1]);
    }
  }
}

export function halve(plane: Plane): Plane {
  const [width, height] = [plane.width >> 1, plane.height >> 1];
  const data = new Float32Array(width * height);
  halveInto(plane.data, plane, data);
  return { width, height, data };
}

/** Bilinear interpolation, for a place at least a pixel from the right and bottom edges. */
export function sample(data: Int16Array, width: number, x: number, y: number): number {
  const column = x | 0;
  const row = y | 0;
  const at = row * width + column;
  const across = x - column;
  const above = data[at] + across * (data[at + 1] - data[at]);
  const below = data[at + width] + across * (data[at + width + 1] - data[at + width]);
  return above + (y - row) * (below - above);
}
