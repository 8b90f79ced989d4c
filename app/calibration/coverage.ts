import type { Pixel } from '../scan/camera.ts';
import type { Size } from './observe.ts';

/** Which parts of the picture the board has been in. The lens is measured only there. */
export interface Coverage {
  columns: number;
  rows: number;
  /** Per cell, by rows: the number of views with a corner in it. */
  counts: number[];
  share: number;
}

export function coverageOf(views: Pixel[][], { width, height }: Size): Coverage {
  const [columns, rows] = width >= height ? [8, 6] : [6, 8];
  const counts: number[] = new Array(columns * rows).fill(0);
  const cellOf = ([u, v]: Pixel): number =>
    Math.floor((rows * v) / height) * columns + Math.floor((columns * u) / width);
  for (const corners of views) for (const cell of new Set(corners.map(cellOf))) counts[cell]++;
  return { columns, rows, counts, share: counts.filter((count) => count > 0).length / counts.length };
}
