import { z } from 'zod';
import type { Face, NurbsCurve, NurbsSurface } from '../nurbs/types.ts';

/** The CAD kernel's own limit. */
const degree = z.int().min(1).max(25);

const numbers = z.custom<Float64Array>(
  (value) => value instanceof Float64Array && value.every(Number.isFinite),
  'must be an array of finite numbers',
);

function knotsSuit(knots: Float64Array, order: number, count: number): boolean {
  const rising = knots.every((knot, i) => i === 0 || knot >= knots[i - 1]);
  return count > order && knots.length === count + order + 1 && rising && knots[order] < knots[count];
}

const weightsSuit = (weights: Float64Array | undefined, count: number): boolean =>
  !weights || (weights.length === count && weights.every((weight) => weight > 0));

export const curveSchema: z.ZodType<NurbsCurve, NurbsCurve> = z
  .object({ degree, knots: numbers, dimension: z.int().min(1).max(3), points: numbers, weights: numbers.optional() })
  .refine((curve) => {
    const count = curve.points.length / curve.dimension;
    return knotsSuit(curve.knots, curve.degree, count) && weightsSuit(curve.weights, count);
  }, 'must have rising knots and positive weights that match its control points');

const surfaceSchema: z.ZodType<NurbsSurface, NurbsSurface> = z
  .object({
    degreeU: degree,
    degreeV: degree,
    countU: z.int(),
    countV: z.int(),
    knotsU: numbers,
    knotsV: numbers,
    points: numbers,
    weights: numbers.optional(),
  })
  .refine(
    ({ degreeU, degreeV, countU, countV, knotsU, knotsV, points, weights }) =>
      points.length === 3 * countU * countV &&
      knotsSuit(knotsU, degreeU, countU) &&
      knotsSuit(knotsV, degreeV, countV) &&
      weightsSuit(weights, countU * countV),
    'must have rising knots and positive weights that match its control net',
  );

const trimSchema = curveSchema.refine((curve) => curve.dimension === 2, 'must be a curve in (u, v)');

export const faceSchema: z.ZodType<Face, Face> = z.object({
  surface: surfaceSchema,
  loops: z.array(z.array(trimSchema).min(1)).min(1).optional(),
});
