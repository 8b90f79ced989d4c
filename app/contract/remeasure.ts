import { z } from 'zod';
import { USUAL_PLAN } from '../fitting/coons/network.ts';
import type { PatchOutlines } from '../fitting/coons/remeasure.ts';
import type { Model } from '../fitting/model.ts';
import { takes } from './define.ts';
import type { CapturePreview } from './devices.ts';

const length = z.number().min(0.01).max(1000);

export const networkPlanSchema = z
  .object({
    width: length.default(USUAL_PLAN.width),
    depth: length.default(USUAL_PLAN.depth),
    spacing: length.default(USUAL_PLAN.spacing),
    pitch: length.default(USUAL_PLAN.pitch),
    toleranceMm: z.number().min(0.001).default(USUAL_PLAN.toleranceMm),
    levels: z.int().min(0).max(5).default(USUAL_PLAN.levels),
  })
  .refine(({ spacing, pitch }) => pitch <= spacing / 2, 'must have at least two readings between neighbouring lines')
  .refine(
    ({ width, depth, spacing }) => Math.max(width, depth) / spacing <= 200,
    'must have at most 200 lines each way',
  );

export const remeasureCalls = {
  /** Measures a relief with the XY stage, line by line as its patches need, into a new scan. */
  'capture.remeasure': takes(z.strictObject({ name: z.string().min(1).max(200), plan: networkPlanSchema })).gives<
    { id: string; model: Model; toleranceMm: number },
    CapturePreview | { outlines: PatchOutlines }
  >(),
};
