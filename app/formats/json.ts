import { type ParseError, parse, printParseErrorCode } from 'jsonc-parser';
import type { z } from 'zod';
import { InputError } from '../errors.ts';
import { decodeText, quote } from './text.ts';

/** Comments and trailing commas are let through, since people edit these files by hand. */
export function parseJson(bytes: Uint8Array, name: string): unknown {
  const text = decodeText(bytes);
  try {
    return JSON.parse(text);
  } catch {
    if (text.trim() === '') throw new InputError(`${name} is empty. Restore it from a copy.`);
  }
  // Word processors curl the quotes and harden the spaces.
  const typed = (text.includes('"') ? text : text.replace(/[“”„]/g, '"'))
    .replace(/\u00a0/g, ' ')
    .replaceAll('\x1a', '');
  const errors: ParseError[] = [];
  const value: unknown = parse(typed, errors, { allowTrailingComma: true });
  if (errors.length === 0) return value;
  const before = typed.slice(0, errors[0].offset).split(/\r\n|\n|\r/);
  const cause = printParseErrorCode(errors[0].error)
    .replace(/\B[A-Z]/g, ' $&')
    .toLowerCase();
  const place =
    errors[0].offset < typed.length
      ? `at ${quote(typed.slice(errors[0].offset).split('\n', 1)[0])}`
      : 'where the file ends';
  throw new InputError(`${name} is not valid JSON: line ${before.length}, ${cause} ${place}. Mend that line.`);
}

const valueAt = (root: unknown, path: PropertyKey[]): unknown =>
  path.reduce((value, key) => (value as Record<PropertyKey, unknown> | undefined)?.[key], root);

/** The first thing wrong with a value, as `frames[3].angle is missing`. */
export function describeIssue(error: z.ZodError, value: unknown): string {
  const [issue] = error.issues;
  const where =
    issue.path
      .map((key) => (typeof key === 'number' ? `[${key}]` : `.${String(key)}`))
      .join('')
      .replace(/^\./, '') || 'its content';
  const found = valueAt(value, issue.path);
  if (found === undefined) return `${where} is missing`;
  const shown = typeof found === 'object' ? '' : ` (${quote(String(found))})`;
  if (issue.code === 'custom') return `${where}${shown} ${issue.message}`;
  return `${where}${shown} is wrong: ${issue.message.replace(/^Invalid input: /, '').replace(/^./, (first) => first.toLowerCase())}`;
}

/** Mends what can mean only one thing: a number in quotes, or null for a key that may be left out. */
function mendSlip(root: unknown, issue: z.core.$ZodIssue): boolean {
  const holder = valueAt(root, issue.path.slice(0, -1)) as Record<PropertyKey, unknown> | undefined;
  const key = issue.path.at(-1);
  if (key === undefined || typeof holder !== 'object' || holder === null) return false;
  const found = holder[key];
  if (found === null && !Array.isArray(holder)) return delete holder[key];
  const wantsNumber = issue.code === 'invalid_type' ? issue.expected === 'number' : issue.code === 'invalid_value';
  if (!wantsNumber || typeof found !== 'string' || !/^\s*[-+]?\d+(\.\d+)?(e[-+]?\d+)?\s*$/i.test(found)) return false;
  holder[key] = Number(found);
  return true;
}

/** One of our own JSON files, checked. A file from a newer Turnstone is refused. */
export function parseStored<Schema extends z.ZodType>(
  bytes: Uint8Array,
  name: string,
  schema: Schema,
  newestVersion = 1,
): z.output<Schema> {
  const value = parseJson(bytes, name);
  const version = Number(valueAt(value, ['version']));
  if (version > newestVersion) {
    throw new InputError(
      `${name} is of version ${version}, from a newer Turnstone. Update Turnstone to open it; the file was not changed.`,
    );
  }
  let result = schema.safeParse(value);
  if (result.error?.issues.map((issue) => mendSlip(value, issue)).includes(true)) result = schema.safeParse(value);
  if (!result.success)
    throw new InputError(`${name} cannot be used: ${describeIssue(result.error, value)}. Mend it and try again.`);
  return result.data;
}
