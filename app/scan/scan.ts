import { z } from 'zod';
import { LIMITS } from '../limits.ts';
import type { Rig } from './rig.ts';

/** A path that stays inside the scan's folder. */
export const innerPathSchema = z
  .string()
  .min(1)
  .refine(
    (path) => !/^([\\/]|[a-z]:)|\0/i.test(path) && !path.split(/[\\/]/).includes('..'),
    "must name a file inside the scan's folder",
  );

const frameSchema = z.looseObject({
  file: innerPathSchema,
  /** As commanded, in degrees. A calibration frame without one was held by hand. */
  angle: z.number().optional(),
  /** The index in the rig of the laser that was on. */
  laser: z.int().nonnegative().optional(),
});

/** `columns` and `rows` count inner corners; `height` is that of the lowest inner row above the disk. */
export const boardSchema = z.looseObject({
  columns: z.int().min(2).max(100),
  rows: z.int().min(2).max(100),
  square: z.number().positive(),
  height: z.number().optional(),
});

export const scanSchema = z.looseObject({
  format: z.literal('turnstone-scan'),
  version: z.literal(1),
  background: innerPathSchema.optional(),
  board: boardSchema.optional(),
  frames: z.array(frameSchema).max(LIMITS.frames),
});

export type Frame = z.output<typeof frameSchema>;
export type Board = z.output<typeof boardSchema>;
export type Scan = z.output<typeof scanSchema>;

/** A scan ready to be worked on. A task reads a frame with `environment.readImage(folder, frame.file)`. */
export interface ScanSource {
  folder: string;
  scan: Scan;
  /** Absent for a plain folder of photos. */
  rig?: Rig;
}
