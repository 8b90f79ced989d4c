import { type Mask, maskWhere } from './mask.ts';

/** A closed polygon on the screen, in pixels from the top left, with the view that it was drawn in. */
export interface Outline {
  corners: [number, number][];
  width: number;
  height: number;
  /** Sixteen numbers, by columns, as WebGL has them. */
  clipFromWorld: number[];
}

/** One byte per pixel, by the even-odd rule, so that each point costs one look-up however long the lasso is. */
function fillOutline({ corners, width, height }: Outline): Uint8Array {
  const pixels = new Uint8Array(width * height);
  for (let row = 0; row < height; row++) {
    const y = row + 0.5;
    const crossings: number[] = [];
    for (const [i, [ax, ay]] of corners.entries()) {
      const [bx, by] = corners[(i + 1) % corners.length];
      if (ay <= y !== by <= y) crossings.push(ax + ((y - ay) * (bx - ax)) / (by - ay));
    }
    const columns = crossings.map((x) => Math.max(0, Math.min(width, Math.round(x)))).sort((a, b) => a - b);
    for (let i = 0; i < columns.length; i += 2) pixels.fill(1, row * width + columns[i], row * width + columns[i + 1]);
  }
  return pixels;
}

/** The points inside a box or lasso, near and far alike. */
export function selectInOutline(positions: Float64Array, outline: Outline): Mask {
  const { width, height, clipFromWorld: m } = outline;
  const pixels = fillOutline(outline);
  return maskWhere(positions.length / 3, (i) => {
    const x = positions[3 * i];
    const y = positions[3 * i + 1];
    const z = positions[3 * i + 2];
    const w = m[3] * x + m[7] * y + m[11] * z + m[15];
    const column = Math.floor((0.5 + (0.5 * (m[0] * x + m[4] * y + m[8] * z + m[12])) / w) * width);
    const row = Math.floor((0.5 - (0.5 * (m[1] * x + m[5] * y + m[9] * z + m[13])) / w) * height);
    return w > 0 && column >= 0 && column < width && pixels[row * width + column] === 1;
  });
}
