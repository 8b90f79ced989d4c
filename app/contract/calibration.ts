import { z } from 'zod';
import type { CalibrationReport } from '../calibration/report.ts';
import type { LiveSighting } from '../calibration/view-picker.ts';
import { laserList } from '../devices/settings.ts';
import type { Rig } from '../scan/rig.ts';
import { type Board, boardSchema } from '../scan/scan.ts';
import { bytes, nothing, takes } from './define.ts';

/** A calibration that waits to be saved or discarded. */
export interface Candidate {
  rig: Rig;
  /** Absent for an imported one. */
  report?: CalibrationReport;
  /** Why saving it needs a second yes. */
  objection?: string;
}

const board = z.object(boardSchema.shape);

const diskRequest = z.strictObject({
  board,
  lasers: laserList,
  radius: z.number().positive().max(2000),
  /** Keeps the lens of the saved calibration, in place of the views just taken. */
  keepLens: z.boolean(),
});

export type DiskRequest = z.output<typeof diskRequest>;

export const calibrationCalls = {
  /** The calibration in use, and the board last used. */
  'calibration.current': takes(nothing).gives<{ rig?: Rig; board?: Board }>(),
  /** Collects views of the board in the hand until there are enough. Cancelling keeps those taken. */
  'calibration.takeViews': takes(z.strictObject({ board })).gives<void, LiveSighting>(),
  /** Stands the board on the virtual rig's disk, or without one puts the object back. */
  'calibration.standBoard': takes(z.strictObject({ board: board.optional() })).gives(),
  /** Turns the board on the disk, with each laser, and calibrates everything. Saves nothing. */
  'calibration.measure': takes(diskRequest).gives<Candidate>(),
  /** From a Horus settings file or a rig.json. Saves nothing. */
  'calibration.import': takes(z.strictObject({ name: z.string().max(255), bytes })).gives<Candidate>(),
  /** Saves the last candidate. One with an objection is refused without `force`. */
  'calibration.save': takes(z.strictObject({ force: z.boolean() })).gives(),
};
