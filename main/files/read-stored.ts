import { existsSync } from 'node:fs';
import type { z } from 'zod';
import { parseStored } from '../../app/formats/json.ts';
import { readBytes } from '../../native-bridge/read-file.ts';

export async function readStored<Schema extends z.ZodType>(path: string, schema: Schema): Promise<z.output<Schema>> {
  return parseStored(await readBytes(path), path, schema);
}

export async function readStoredIfThere<Schema extends z.ZodType>(
  path: string,
  schema: Schema,
): Promise<z.output<Schema> | undefined> {
  return existsSync(path) ? readStored(path, schema) : undefined;
}
