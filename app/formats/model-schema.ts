import { z } from 'zod';
import { featureSchema } from '../fitting/features/feature-schema.ts';
import type { Model } from '../fitting/model.ts';
import { curveSchema, faceSchema } from './nurbs-schema.ts';

/** A model in memory, as it comes from a window or out of a model file. */
export const modelSchema: z.ZodType<Model, Model> = z.object({
  faces: z.array(faceSchema).min(1),
  solid: z.boolean(),
  features: z.array(featureSchema).optional(),
  curves: z.array(curveSchema).optional(),
});
