import { z } from 'zod';
import { InputError } from '../errors.ts';
import type { Model } from '../fitting/model.ts';
import { modelSchema } from './model-schema.ts';

export const MODEL_EXTENSION = 'tsm';
const FORMAT = 'turnstone-model';
const FORMAT_VERSION = 1;

const envelopeSchema = z.looseObject({ format: z.literal(FORMAT), version: z.number() });

/** JSON, in which an array of doubles is `{ "float64": [...] }`. Every number reads back exactly. */
export function encodeModel(model: Model): Uint8Array {
  const tagged = (_key: string, value: unknown): unknown =>
    value instanceof Float64Array ? { float64: Array.from(value) } : value;
  return new TextEncoder().encode(`${JSON.stringify({ format: FORMAT, version: FORMAT_VERSION, model }, tagged)}\n`);
}

function untag(value: unknown): unknown {
  if (typeof value !== 'object' || value === null) return value;
  if (Array.isArray(value)) return value.map(untag);
  if ('float64' in value && Array.isArray(value.float64))
    return Float64Array.from(value.float64, (entry) => (typeof entry === 'number' ? entry : NaN));
  return Object.fromEntries(Object.entries(value).map(([key, entry]) => [key, untag(entry)]));
}

function parse(bytes: Uint8Array): unknown {
  try {
    return untag(JSON.parse(new TextDecoder().decode(bytes)));
  } catch {
    return undefined;
  }
}

export function decodeModel(bytes: Uint8Array, fileName: string): Model {
  const remedy = `Write one with: turnstone fit CLOUD --out model.${MODEL_EXTENSION}`;
  const envelope = envelopeSchema.safeParse(parse(bytes));
  if (!envelope.success) throw new InputError(`${fileName} is not a whole Turnstone model file. ${remedy}`);
  if (envelope.data.version !== FORMAT_VERSION)
    throw new InputError(
      `${fileName} is a version ${envelope.data.version} model file, and this Turnstone reads version ${FORMAT_VERSION}. Update Turnstone.`,
    );
  const model = modelSchema.safeParse(envelope.data.model);
  if (model.success) return model.data;
  const [{ path, message }] = model.error.issues;
  throw new InputError(`${fileName} is damaged at ${['model', ...path].join('.')} (${message}). ${remedy}`);
}
