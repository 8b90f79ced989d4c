import { z } from 'zod';
import type { PeerMessage } from '../parallel/peer.ts';

const ARRAYS = [
  Uint8Array,
  Uint8ClampedArray,
  Int8Array,
  Uint16Array,
  Int16Array,
  Uint32Array,
  Int32Array,
  Float32Array,
  Float64Array,
];

const id = z.int().nonnegative();

/** What a window may send: it asks and cancels, and answers nothing. */
export const requestSchema = z.discriminatedUnion('type', [
  z.object({ type: z.literal('call'), id, name: z.string().max(100), value: z.unknown() }),
  z.object({ type: z.literal('cancel'), id }),
]);

/**
 * A message as bytes, for a WebSocket: the length of its JSON, the JSON, then the typed arrays that the JSON
 * refers to. Numbers that JSON lacks are spelt out.
 */
export function encodeMessage(message: PeerMessage): Uint8Array<ArrayBuffer> {
  const blocks: Uint8Array[] = [];
  let size = 0;
  const json = JSON.stringify(message, function (this: Record<string, unknown>, key: string, converted: unknown) {
    // Node's Buffer has already been through its toJSON; the holder still has the real one.
    const value = this[key];
    if (typeof value === 'number' && !Number.isFinite(value)) return { $number: String(value) };
    if (!ArrayBuffer.isView(value)) return converted;
    blocks.push(new Uint8Array(value.buffer, value.byteOffset, value.byteLength));
    size += value.byteLength;
    return { $array: ARRAYS.findIndex((type) => value instanceof type), from: size - value.byteLength, to: size };
  });
  const text = new TextEncoder().encode(json);
  const bytes = new Uint8Array(4 + text.length + size);
  new DataView(bytes.buffer).setUint32(0, text.length, true);
  let at = 4;
  for (const block of [text, ...blocks]) {
    bytes.set(block, at);
    at += block.length;
  }
  return bytes;
}

/** Throws on bytes that `encodeMessage` did not make. Allocates no more than it was given. */
export function decodeMessage(bytes: Uint8Array): unknown {
  const end = 4 + new DataView(bytes.buffer, bytes.byteOffset, bytes.length).getUint32(0, true);
  let used = 0;
  return JSON.parse(new TextDecoder().decode(bytes.subarray(4, end)), (_key, value) => {
    if (value?.$number !== undefined) return Number(value.$number);
    if (value?.$array === undefined) return value;
    const block = bytes.subarray(end + value.from, end + value.to);
    used += block.length;
    if (block.length !== value.to - value.from || end + used > bytes.length)
      throw new RangeError('An array lies outside its message.');
    return new ARRAYS[value.$array](new Uint8Array(block).buffer);
  });
}
