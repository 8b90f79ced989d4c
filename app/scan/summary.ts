import { z } from 'zod';
import type { FitReport } from '../fitting/fit-cloud.ts';

/** What a table of scans shows of a model. Lengths in mm; keys as in the command line's `measurements`. */
export const summarySchema = z.object({
  method: z.string().max(40),
  deviationRms: z.number(),
  grade: z.enum(['good', 'fair', 'poor']),
  measurements: z.record(z.string().max(40), z.number()),
});

export type Summary = z.output<typeof summarySchema>;

export function summaryOf(report: FitReport): Summary {
  const numbers = Object.entries(report.measurements).filter(([, value]) => Number.isFinite(value));
  return {
    method: report.method,
    deviationRms: report.deviation.rms,
    grade: report.quality.grade,
    measurements: Object.fromEntries(numbers),
  };
}
