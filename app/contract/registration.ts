import { z } from 'zod';
import { LIMITS } from '../limits.ts';
import { vec3Schema } from '../scan/rig.ts';
import { bytes, takes } from './define.ts';

const singles = z.instanceof(Float32Array<ArrayBufferLike>);

const cloudSchema = z
  .object({
    positions: z.instanceof(Float64Array<ArrayBufferLike>),
    colours: bytes.optional(),
    normals: singles.optional(),
    confidence: singles.optional(),
  })
  .refine(
    ({ positions: { length }, colours, normals, confidence }) =>
      length % 3 === 0 &&
      length <= 3 * LIMITS.points &&
      [colours?.length, normals?.length, confidence && 3 * confidence.length].every(
        (own) => own === undefined || own === length,
      ),
    'must have one value of each kind per point',
  )
  .refine(({ positions }) => positions.every(Number.isFinite), 'must have finite coordinates');

const name = z.string().min(1).max(250);

export const mergeSchema = z.strictObject({
  name,
  /** As cleaned in the window. The merged cloud is in the frame of the first. */
  clouds: z
    .array(z.strictObject({ name, cloud: cloudSchema, uncertaintyMm: z.number().positive().optional() }))
    .min(2)
    .max(50),
  /** Whether the first stood on a disk at z = 0. */
  onDisk: z.boolean(),
  points: z.array(z.array(vec3Schema).max(100)).optional(),
  sphereDiameter: z.number().positive().optional(),
});

export const registrationCalls = {
  /** Aligns clouds and stores them as one new scan, whose report says how well they met. Gives its name. */
  'scan.merge': takes(mergeSchema).gives<string>(),
};
