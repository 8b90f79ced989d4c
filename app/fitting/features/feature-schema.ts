import { z } from 'zod';
import { curveSchema } from '../../formats/nurbs-schema.ts';
import { multiply, transpose } from '../../geometry/rigid.ts';
import type { Feature } from './feature.ts';

const point = z.tuple([z.number(), z.number()]);

const segment = z.discriminatedUnion('kind', [
  z.object({ kind: z.literal('line'), from: point, to: point, inferred: z.boolean().optional() }),
  z.object({
    kind: z.literal('arc'),
    centre: point,
    radius: z.number().positive(),
    start: z.number(),
    sweep: z.number().min(-360).max(360),
  }),
  z.object({
    kind: z.literal('spline'),
    curve: curveSchema.refine((curve) => curve.dimension === 2 && !curve.weights, 'must be a polynomial plane curve'),
  }),
]);

const contour = z.object({ segments: z.array(segment).min(1).max(10_000), closed: z.boolean() });

const isRotation = (matrix: number[]): boolean =>
  multiply(matrix, transpose(matrix)).every((entry, i) => Math.abs(entry - (i % 4 === 0 ? 1 : 0)) < 1e-6);

const common = {
  id: z.string().min(1).max(100),
  operation: z.enum(['add', 'cut']),
  frame: z.object({
    rotation: z.array(z.number()).length(9).refine(isRotation, 'must be a rotation'),
    translation: z.tuple([z.number(), z.number(), z.number()]),
  }),
  profile: z.array(contour).min(1).max(1000),
};

export const featureSchema: z.ZodType<Feature, Feature> = z.discriminatedUnion('kind', [
  z.object({
    ...common,
    kind: z.literal('extrude'),
    height: z.number().positive(),
    draft: z.number().min(-60).max(60),
    topScale: z.number().positive(),
  }),
  z.object({
    ...common,
    kind: z.literal('revolve'),
    angle: z.number().positive().max(360),
    measuredAngle: z.number().min(0).max(360),
  }),
  z.object({
    ...common,
    kind: z.literal('sweep'),
    path: contour.refine(
      ({ segments }) => segments.length === 1 && segments[0].kind === 'spline',
      'must be one spline',
    ),
    capped: z.boolean(),
  }),
]);
