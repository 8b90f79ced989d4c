import { z } from 'zod';
import { isCalibrated } from '../laser/sheet.ts';
import type { Quality } from '../quality.ts';
import type { Reconstruction } from '../scan/reconstruction.ts';
import type { Rig } from '../scan/rig.ts';
import { GRADES } from './verdict.ts';

/** The `calibration` key of a rig.json: how good the rig was found to be. */
const verdictSchema = z.object({
  source: z.enum(['board', 'horus']),
  date: z.string(),
  errorMm: z.number().optional(),
  quality: z.object({ grade: z.enum(GRADES), summary: z.string(), advice: z.array(z.string()) }),
});

export type Verdict = z.output<typeof verdictSchema>;

export function withVerdict(rig: Rig, source: Verdict['source'], quality: Quality, errorMm = NaN): Rig {
  const verdict: Verdict = {
    source,
    date: new Date().toISOString(),
    quality,
    ...(Number.isFinite(errorMm) && { errorMm }),
  };
  return { ...rig, calibration: verdict };
}

/** Undefined for a rig that was written by hand or by another program. */
export const verdictOf = (rig: Rig): Verdict | undefined => verdictSchema.safeParse(rig.calibration).data;

/** Why a new calibration should not be saved without asking, if there is a reason. An unjudged rig counts as good. */
export function objectionTo(next: Rig, present?: Rig): string | undefined {
  const gradeOf = (rig: Rig): Quality['grade'] => verdictOf(rig)?.quality.grade ?? 'good';
  if (present && GRADES.indexOf(gradeOf(next)) > GRADES.indexOf(gradeOf(present)))
    return `The new calibration is ${gradeOf(next)}, and would replace a ${gradeOf(present)} one.`;
  if (gradeOf(next) === 'poor') return 'The new calibration is poor.';
  if (present?.disk && !next.disk) return 'The new calibration has no disk, and would replace one that has.';
  if (present && present.lasers.filter(isCalibrated).length > next.lasers.filter(isCalibrated).length)
    return 'The new calibration has fewer lasers than the one that it would replace.';
  return undefined;
}

/** A cloud is no better than the calibration that it was measured with, however well it fits together. */
export function limitedByCalibration(result: Reconstruction, rig: Rig | undefined): Reconstruction {
  if (!rig || verdictOf(rig)?.quality.grade !== 'poor') return result;
  const advice = [...result.quality.advice, 'It was measured with a poor calibration. Calibrate again.'];
  return { ...result, quality: { ...result.quality, grade: 'poor', advice } };
}
