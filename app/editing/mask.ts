import { deflateSync, inflateSync, strFromU8, strToU8 } from 'fflate';
import { indicesWhere } from '../geometry/cloud.ts';

/** One byte per point of a cloud: 1 for the points meant, else 0. */
export type Mask = Uint8Array;

export function maskWhere(count: number, test: (index: number) => boolean): Mask {
  const mask = new Uint8Array(count);
  for (let i = 0; i < count; i++) if (test(i)) mask[i] = 1;
  return mask;
}

export function countMask(mask: Mask): number {
  let count = 0;
  for (let i = 0; i < mask.length; i++) count += mask[i];
  return count;
}

export const indicesOf = (mask: Mask): Uint32Array => indicesWhere(mask.length, (i) => mask[i] === 1);

export type Combination = 'replace' | 'add' | 'subtract';

export function combineMasks(held: Mask, other: Mask, how: Combination): Mask {
  if (how === 'replace') return other;
  const combined = new Uint8Array(held.length);
  if (how === 'add') for (let i = 0; i < held.length; i++) combined[i] = held[i] | other[i];
  else for (let i = 0; i < held.length; i++) combined[i] = held[i] & ~other[i];
  return combined;
}

/** Base64 of the raw deflate of one bit per point, lowest bit first. Empty when no point is set. */
export function packMask(mask: Mask): string {
  if (!mask.includes(1)) return '';
  const bits = new Uint8Array(Math.ceil(mask.length / 8));
  for (let i = 0; i < mask.length; i++) bits[i >> 3] |= mask[i] << (i & 7);
  return btoa(strFromU8(deflateSync(bits, { level: 1 }), true));
}

export function unpackMask(packed: string, count: number): Mask {
  const mask = new Uint8Array(count);
  if (packed === '') return mask;
  const bits = inflateSync(strToU8(atob(packed), true), { out: new Uint8Array(Math.ceil(count / 8)) });
  for (let i = 0; i < count; i++) mask[i] = (bits[i >> 3] >> (i & 7)) & 1;
  return mask;
}
