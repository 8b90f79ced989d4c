import { z } from 'zod';

/** A request from the window to the station. Main checks `input`; the other two exist only as types. */
export interface Call<Schema extends z.ZodType = z.ZodType, Output = unknown, Preview = unknown> {
  input: Schema;
  output?: Output;
  preview?: Preview;
}

export type Calls = Record<string, Call>;
export type InputOf<C extends Call> = z.input<C['input']>;
export type OutputOf<C extends Call> = C extends Call<z.ZodType, infer Output> ? Output : never;
export type PreviewOf<C extends Call> = C extends Call<z.ZodType, unknown, infer Preview> ? Preview : never;

/** `takes(schema).gives<Output, Preview>()` declares a call. */
export function takes<Schema extends z.ZodType>(
  input: Schema,
): { gives<Output = void, Preview = never>(): Call<Schema, Output, Preview> } {
  return { gives: () => ({ input }) };
}

export const nothing = z.strictObject({});

/** The name of a scan's folder in the library. */
export const scanId = z
  .string()
  .min(1)
  .max(200)
  .regex(/^[^.\\/\0][^\\/\0]*$/, 'must be the name of a scan in the library');

export const bytes = z.custom<Uint8Array>((value) => value instanceof Uint8Array, 'must be bytes');
