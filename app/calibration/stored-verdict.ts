import { z } from 'zod';
import type { Quality } from '../quality.ts';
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
  if (present && present.lasers.length > next.lasers.length)
    return 'The new calibration has fewer lasers than the one that it would replace.';
  return undefined;
}
