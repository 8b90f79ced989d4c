import { InputError } from '../../errors.ts';

/** The most bytes that one byte of an LZF stream can stand for. */
const BEST_RATIO = 88;

/** Expands an LZF stream: runs of literal bytes, and references to bytes already written. */
export function expandLzf(packed: Uint8Array, size: number): Uint8Array {
  const damaged = new InputError('its compressed points are damaged. Copy or save it again');
  if (size > BEST_RATIO * packed.length) throw damaged;
  const plain = new Uint8Array(size);
  let written = 0;
  for (let at = 0; at < packed.length; ) {
    const control = packed[at++];
    const literal = control < 32;
    let length = literal ? control + 1 : (control >> 5) + 2;
    if (!literal && length === 9) length += packed[at++];
    const from = literal ? at : written - ((control & 31) << 8) - packed[at++] - 1;
    if (literal) at += length;
    if (!(from >= 0 && at <= packed.length && written + length <= size)) throw damaged;
    const source = literal ? packed : plain;
    for (let k = 0; k < length; k++) plain[written++] = source[from + k];
  }
  if (written !== size) throw damaged;
  return plain;
}
