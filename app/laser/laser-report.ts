import type { Quality } from '../quality.ts';
import type { Reconstruction } from '../scan/reconstruction.ts';
import { type Gap, WIDEST_CORRECTED_MM } from './close-gap.ts';

export interface LaserFindings {
  frames: number;
  /** Frames in which the stripe met the object. */
  framesWithStripe: number;
  noiseMm: number;
  /** Of the disk's surface as each laser saw it, where it did. */
  diskHeightsMm: number[];
  /** Lasers that were switched on and measured next to nothing. */
  unseenLasers: number[];
  sweeps: number;
  gap?: Gap;
  strays: number;
}

const GOOD_MM = 0.2;
const FAIR_MM = 0.6;
const DISK_OFF_MM = 1.5;
const GRADES: Quality['grade'][] = ['good', 'fair', 'poor'];

const mm = (value: number): string => `${value.toFixed(value < 0.1 ? 3 : 2)} mm`;
const rank = (value: number): number => (value <= GOOD_MM ? 0 : value <= FAIR_MM ? 1 : 2);

function gapNotes({ gap, sweeps }: LaserFindings): string[] {
  if (!gap) return sweeps > 1 ? ['The lasers saw too little of the same surface to measure the gap between them.'] : [];
  const apart = `The two lasers' clouds were ${mm(gap.beforeMm)} apart`;
  return [
    ...(gap.reversed ? ['The disk turned against the recorded angles; they were reversed.'] : []),
    gap.corrected ? `${apart}; corrected from the data to ${mm(gap.afterMm)}.` : `${apart}.`,
  ];
}

/** Each concern as its rank among the grades, and what to do about it. */
function concernsOf(found: LaserFindings): [number, string][] {
  const { gap, noiseMm, unseenLasers, diskHeightsMm } = found;
  const concerns: [number, string][] = unseenLasers.map((laser) => [
    1,
    `Laser ${laser} left almost no stripe on the object. Check that it lights, and that it has not moved.`,
  ]);
  if (rank(noiseMm) > 0)
    concerns.push([rank(noiseMm), 'The stripe is noisy. Focus the laser, dim the room, or dull a shiny surface.']);
  if (found.framesWithStripe < 0.6 * found.frames)
    concerns.push([1, 'Many frames show no stripe on the object. Centre it on the disk, and powder it if it is dark.']);
  if (diskHeightsMm.some((height) => Math.abs(height) > DISK_OFF_MM))
    concerns.push([1, "The disk is not at its calibrated height. Check the board's height, and calibrate again."]);
  if (!gap && found.sweeps > 1)
    concerns.push([1, 'The lasers could not be checked against each other. Use more steps.']);
  if (gap?.reversed) concerns.push([0, "Reverse the turntable's direction in its settings, or calibrate again."]);
  if (gap && gap.beforeMm > WIDEST_CORRECTED_MM)
    concerns.push([2, 'The gap is too wide to correct: a laser or the camera has moved. Calibrate again.']);
  else if (gap && rank(gap.beforeMm) > 0)
    concerns.push([Math.max(rank(gap.afterMm), rank(gap.beforeMm) - 1), 'The lasers disagree. Calibrate again.']);
  return concerns;
}

export function laserReport(found: LaserFindings): Omit<Reconstruction, 'cloud'> {
  const { gap, noiseMm, frames, framesWithStripe, strays, diskHeightsMm } = found;
  const concerns = concernsOf(found);
  const agreement = gap ? `, and the two lasers agree within ${mm(gap.afterMm)}` : '';
  return {
    quality: {
      grade: GRADES[Math.max(0, ...concerns.map(([level]) => level))],
      summary: `The stripe scatters by ${mm(noiseMm)}${agreement}.`,
      advice: concerns.map(([, advice]) => advice),
    },
    notes: [`The stripe met the object in ${framesWithStripe} of ${frames} laser frames.`, ...gapNotes(found)],
    figures: {
      laserFrames: frames,
      framesWithStripe,
      stripeNoiseMm: noiseMm,
      diskHeightsMm,
      strays,
      ...(gap && {
        laserGapMm: gap.beforeMm,
        laserGapAfterMm: gap.afterMm,
        laserGapCorrected: gap.corrected,
        reversed: gap.reversed,
      }),
    },
  };
}
