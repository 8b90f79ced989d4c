import { z } from 'zod';
import type { Feature } from '../fitting/features/feature.ts';
import type { Model } from '../fitting/model.ts';
import { curveSchema, faceSchema } from './nurbs-schema.ts';

export const featuresSchema = z.array(z.custom<Feature>((value) => typeof value === 'object' && value !== null));

/** A model in memory, as it comes from a window or out of a model file. */
export const modelSchema: z.ZodType<Model, Model> = z.object({
  faces: z.array(faceSchema).min(1),
  solid: z.boolean(),
  features: featuresSchema.optional(),
  curves: z.array(curveSchema).optional(),
});
