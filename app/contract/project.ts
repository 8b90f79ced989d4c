import { z } from 'zod';
import { historySchema, placementSchema } from '../editing/history.ts';
import type { FitReport } from '../fitting/fit-cloud.ts';
import type { MethodId } from '../fitting/method.ts';
import { modelSchema } from '../formats/model-schema.ts';
import { vec3Schema } from '../scan/rig.ts';
import { scanId, takes } from './define.ts';

const positive = z.number().positive();
const methodId = z.string().max(40) as z.ZodType<MethodId, MethodId>;

/** That of the cloud which was edited or fitted. */
const revision = z.string().max(200);

export const editsSchema = z.object({ revision, history: historySchema });

const settingValue = z.union([z.number(), z.string(), z.boolean(), z.array(z.number()), z.array(vec3Schema)]);

const methodSettings = z.record(z.string(), settingValue.optional());

/** What the operator set in the Model and Review steps. Lengths in mm. */
export const settingsSchema = z.looseObject({
  method: methodId.default('auto'),
  toleranceMm: positive.optional(),
  control: z.tuple([z.int().positive(), z.int().positive()]).optional(),
  /** By method, then by key. Picked points are in the frame of the original cloud. */
  methods: z.record(z.string(), methodSettings).default({}),
  /** In which lengths are shown. */
  unit: z.enum(['mm', 'in']).default('mm'),
  /** In g/cm³. */
  density: positive.optional(),
  bandMm: positive.optional(),
  /** The share of the points that must lie within the band. */
  requiredShare: positive.max(1).optional(),
  /** The two ends of each measured distance, in the frame of the original cloud. */
  rulers: z.array(z.tuple([vec3Schema, vec3Schema])).default([]),
});

const reportSchema: z.ZodType<FitReport, FitReport> = z.looseObject({
  method: methodId,
  degrees: z.tuple([z.int(), z.int()]),
  controlPoints: z.int(),
  solid: z.boolean(),
  points: z.int(),
  duplicates: z.int(),
  strays: z.int(),
  noise: z.number(),
  tolerance: z.number(),
  toleranceMet: z.boolean(),
  deviation: z.looseObject({ rms: z.number(), max: z.number() }),
  missedRegions: z.array(z.looseObject({ at: vec3Schema, share: z.number(), rms: z.number() })),
  measurements: z.looseObject({
    area: z.number(),
    volume: z.number(),
    centroid: vec3Schema,
    length: z.number(),
    width: z.number(),
    thickness: z.number(),
    largestDiameter: z.number(),
    smallestDiameter: z.number(),
  }),
  quality: z.looseObject({ grade: z.enum(['good', 'fair', 'poor']), summary: z.string(), advice: z.array(z.string()) }),
  notes: z.array(z.string()),
});

/** How a model came about: its report, what was asked for, and the state of the cloud that it was fitted to. */
export const fitRecordSchema = z.object({
  report: reportSchema,
  request: settingsSchema
    .pick({ method: true, toleranceMm: true, control: true })
    .extend({ settings: methodSettings.optional() })
    .strip(),
  revision,
  placement: placementSchema,
  fingerprint: z.int(),
  /** The packed mask of the points, when only a selection was fitted. */
  selection: z.base64().optional(),
});

const storedFitSchema = fitRecordSchema.extend({ model: modelSchema });

export type Edits = z.output<typeof editsSchema>;
export type ProjectSettings = z.output<typeof settingsSchema>;
export type StoredFit = z.output<typeof storedFitSchema>;

export interface Project {
  edits?: Edits;
  settings?: ProjectSettings;
  fit?: StoredFit;
  /** A sentence for each file that could not be used. The others are still given. */
  problems: string[];
}

export const projectCalls = {
  'project.load': takes(z.strictObject({ id: scanId })).gives<Project>(),
  /** Writes the parts that are given, and leaves the others. */
  'project.save': takes(
    z.strictObject({
      id: scanId,
      edits: editsSchema.optional(),
      settings: settingsSchema.optional(),
      fit: storedFitSchema.optional(),
    }),
  ).gives(),
};
