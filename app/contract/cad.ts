import { z } from 'zod';
import { featureSchema } from '../fitting/features/feature-schema.ts';
import { type ExportFormat, exportOptionsSchema } from '../formats/export-formats.ts';
import { modelSchema } from '../formats/model-schema.ts';
import { UNITS } from '../geometry/units.ts';
import type { Reference } from '../metrology/reference.ts';
import type { Face } from '../nurbs/types.ts';
import { bytes, nothing, scanId, takes } from './define.ts';
import { fitRecordSchema, settingsSchema } from './project.ts';

/** Only its extension and its text are used; it is never opened. */
const fileName = z.string().min(1).max(300);

const exportSchema = z
  .strictObject({
    name: z.string().min(1).max(200),
    model: modelSchema,
    report: fitRecordSchema.shape.report.optional(),
    request: settingsSchema
      .pick({ method: true, toleranceMm: true, control: true })
      .extend({ settings: settingsSchema.shape.methods.unwrap().valueType.optional() })
      .optional(),
    /** Colours and the report need the cloud and its distances. The other formats do not. */
    cloud: z.object({ positions: z.instanceof(Float64Array<ArrayBufferLike>), colours: bytes.optional() }).optional(),
    distances: z.instanceof(Float32Array<ArrayBufferLike>).optional(),
    /** The scan whose calibration the report shows. */
    scanId: scanId.optional(),
    fileName,
    options: exportOptionsSchema.default({}),
  })
  .refine(({ cloud, distances }) => {
    const size = cloud?.positions.length ?? 0;
    return size % 3 === 0 && (cloud?.colours?.length ?? size) === size && (distances?.length ?? size / 3) === size / 3;
  }, 'must have one colour and one distance for each point');

export interface OfferedFormat extends ExportFormat {
  /** Why this station cannot write it, when it cannot. */
  unavailable?: string;
}

export const cadCalls = {
  'cad.formats': takes(nothing).gives<OfferedFormat[]>(),
  'cad.export': takes(exportSchema).gives<Uint8Array>(),
  'cad.combine': takes(z.strictObject({ features: z.array(featureSchema).min(1).max(1000) })).gives<Face[]>(),
  /** `unit` is that of a mesh file. */
  'cad.readReference': takes(z.strictObject({ fileName, bytes, unit: z.enum(UNITS).optional() })).gives<Reference>(),
};
