import type { Vec3 } from '../geometry/vec3.ts';
import type { Board } from '../scan/scan.ts';

/** A Ciclop's board, which fits on A4 and on Letter. */
export const USUAL_BOARD = { columns: 11, rows: 6, square: 13, height: 35 };

/** Fewer views of it cannot fix a lens. */
export const LEAST_VIEWS = 3;

/** The inner corners by rows, in the board frame: origin at the first, x along a row, z away from the viewer. */
export function boardPoints({ columns, rows, square }: Board): Vec3[] {
  return Array.from({ length: columns * rows }, (_, i) => [
    square * (i % columns),
    square * Math.floor(i / columns),
    0,
  ]);
}
