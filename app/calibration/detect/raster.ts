import { clamp } from '../../geometry/statistics.ts';
import { type Image, toGrey } from '../../image/image.ts';

/** Grey levels as floats, by rows. */
export interface Raster {
  width: number;
  height: number;
  data: Float32Array;
}

export function rasterOf(image: Image): Raster {
  return { width: image.width, height: image.height, data: new Float32Array(toGrey(image).data) };
}

/** Pixel x of the result lies at 2x + 0.5 of the original. */
export function halve({ width: wide, height: high, data }: Raster): Raster {
  const [width, height] = [wide >> 1, high >> 1];
  const half = new Float32Array(width * height);
  for (let y = 0; y < height; y++) {
    for (let x = 0, at = 2 * y * wide; x < width; x++, at += 2)
      half[y * width + x] = (data[at] + data[at + 1] + data[at + wide] + data[at + wide + 1]) / 4;
  }
  return { width, height, data: half };
}

/** Blurs along the rows and transposes, so that two calls blur both ways. */
function blurAndTurn({ width, height, data }: Raster): Raster {
  const turned = new Float32Array(data.length);
  const last = width - 1;
  for (let y = 0, row = 0; y < height; y++, row += width) {
    for (let x = 0; x < width; x++) {
      const near = data[row + Math.max(0, x - 1)] + data[row + Math.min(last, x + 1)];
      const far = data[row + Math.max(0, x - 2)] + data[row + Math.min(last, x + 2)];
      turned[x * height + y] = (6 * data[row + x] + 4 * near + far) / 16;
    }
  }
  return { width: height, height: width, data: turned };
}

/** A binomial blur with a deviation of one pixel. */
export const blur = (raster: Raster): Raster => blurAndTurn(blurAndTurn(raster));

/** A square piece; beyond the border it repeats the edge. */
export function cutOut({ width, height, data }: Raster, left: number, top: number, side: number): Raster {
  const piece = new Float32Array(side * side);
  for (let y = 0; y < side; y++) {
    const row = width * clamp(top + y, 0, height - 1);
    for (let x = 0; x < side; x++) piece[y * side + x] = data[row + clamp(left + x, 0, width - 1)];
  }
  return { width: side, height: side, data: piece };
}

export function sample({ width, height, data }: Raster, u: number, v: number): number {
  const x = clamp(u, 0, width - 1.001);
  const y = clamp(v, 0, height - 1.001);
  const right = x - Math.floor(x);
  const at = Math.floor(y) * width + Math.floor(x);
  const upper = data[at] + right * (data[at + 1] - data[at]);
  const lower = data[at + width] + right * (data[at + width + 1] - data[at + width]);
  return upper + (y - Math.floor(y)) * (lower - upper);
}
