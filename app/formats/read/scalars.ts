import { InputError } from '../../errors.ts';
import { quote } from '../text.ts';

export interface Scalar {
  size: number;
  read(view: DataView, at: number, littleEndian: boolean): number;
}

/** By kind (signed, unsigned, floating) and size in bytes, as PCD names them. */
export const SCALARS: Record<string, Scalar | undefined> = {
  I1: { size: 1, read: (view, at) => view.getInt8(at) },
  U1: { size: 1, read: (view, at) => view.getUint8(at) },
  I2: { size: 2, read: (view, at, little) => view.getInt16(at, little) },
  U2: { size: 2, read: (view, at, little) => view.getUint16(at, little) },
  I4: { size: 4, read: (view, at, little) => view.getInt32(at, little) },
  U4: { size: 4, read: (view, at, little) => view.getUint32(at, little) },
  I8: { size: 8, read: (view, at, little) => Number(view.getBigInt64(at, little)) },
  U8: { size: 8, read: (view, at, little) => Number(view.getBigUint64(at, little)) },
  F4: { size: 4, read: (view, at, little) => view.getFloat32(at, little) },
  F8: { size: 8, read: (view, at, little) => view.getFloat64(at, little) },
};

export const viewOf = (bytes: Uint8Array): DataView => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

/** How programs and spreadsheets write a value that is not there. */
export const NOT_FINITE = /^([-+]?(nan(\(\w*\))?|inf(inity)?|1\.#[a-z]+\d*)|#?n\/?a|null|none|#num!|#div\/0!|-)$/i;

/** One word of a format whose words are split by spaces, so that a comma can only be the decimal mark. */
export function numberInWord(word: string | undefined, line: number): number {
  if (!word)
    throw new InputError(`line ${line} has too few numbers. It may have been cut short; copy or save it again`);
  const value = Number(word);
  if (!Number.isNaN(value) || NOT_FINITE.test(word)) return value;
  const withPoint = Number(word.replace(',', '.'));
  if (Number.isNaN(withPoint))
    throw new InputError(`line ${line} has ${quote(word)} where a number belongs. Mend or remove that line`);
  return withPoint;
}

export const wordsOf = (line: string): string[] => line.trim().split(/\s+/);

/** Where the bytes after the header's last line begin, and the header's lines. Undefined when `last` never comes. */
export function splitHeader(bytes: Uint8Array, last: RegExp): { lines: string[]; bodyAt: number } | undefined {
  const head = Array.from(bytes.subarray(0, 1 << 16), (byte) => String.fromCharCode(byte)).join('');
  // A binary body may start with the byte of LF, so the header's first line ending decides what ends its last.
  const ending = /\r\n|\n|\r/.exec(head)?.[0] === '\r' ? '\r' : '\r?\n';
  const match = new RegExp(`^[ \\t]*${last.source}[ \\t]*(${ending}|$)`, 'im').exec(head);
  if (!match) return undefined;
  const lines = head
    .slice(0, match.index + match[0].length)
    .replace(/^\xef\xbb\xbf/, '')
    .trimEnd()
    .split(/\r\n|\n|\r/);
  return { lines, bodyAt: match.index + match[0].length };
}
