import { z } from 'zod';
import { multiply, type Rigid, rotationAboutZ, transpose } from '../geometry/rigid.ts';
import { cross, dot, length, vec3At } from '../geometry/vec3.ts';

export const vec3Schema = z.tuple([z.number(), z.number(), z.number()]);

function isRotation(m: number[]): boolean {
  const orthonormal = multiply(m, transpose(m)).every((value, i) => Math.abs(value - (i % 4 === 0 ? 1 : 0)) < 5e-3);
  return orthonormal && dot(cross(vec3At(m, 0), vec3At(m, 1)), vec3At(m, 2)) > 0;
}

export const rotationSchema = z
  .array(z.number())
  .length(9, { abort: true })
  .refine(isRotation, 'must be a rotation matrix, by rows');

const cameraSchema = z.looseObject({
  width: z.int().positive(),
  height: z.int().positive(),
  fx: z.number().positive(),
  fy: z.number().positive(),
  cx: z.number(),
  cy: z.number(),
  skew: z.number().default(0),
  /** k1, k2, p1, p2, k3 */
  distortion: z
    .array(z.number())
    .max(5)
    .default([])
    .transform((given) => [0, 1, 2, 3, 4].map((i) => given[i] ?? 0)),
});

/** Camera from disk. */
const diskSchema = z.looseObject({
  rotation: rotationSchema,
  translation: vec3Schema,
  radius: z.number().positive(),
  /** Positive angles turn it clockwise, seen from above. */
  reversed: z.boolean().optional(),
});

/** normal · x = distance in the camera frame. */
const laserSchema = z.looseObject({
  normal: vec3Schema.refine((normal) => length(normal) > 0, 'must not be zero'),
  distance: z.number(),
  colour: z.enum(['red', 'green']).optional(),
});

export const rigSchema = z.looseObject({
  format: z.literal('turnstone-rig'),
  version: z.literal(1),
  camera: cameraSchema,
  disk: diskSchema.optional(),
  lasers: z.array(laserSchema).default([]),
});

export type Camera = z.output<typeof cameraSchema>;
export type Disk = z.output<typeof diskSchema>;
export type LaserSheet = z.output<typeof laserSchema>;
export type Rig = z.output<typeof rigSchema>;

export function cameraFromObject(disk: Rigid, angleDegrees: number): Rigid {
  return { rotation: multiply(disk.rotation, rotationAboutZ(angleDegrees)), translation: disk.translation };
}
