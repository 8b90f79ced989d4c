import fc from 'fast-check';
import { expect, test } from 'vitest';
import { decodeMessage, encodeMessage } from '../../../app/contract/wire.ts';
import { sharedArray } from '../../../app/parallel/task.ts';

const message = (value) => ({ type: 'result', id: 1, value });

test('typed arrays and numbers that JSON lacks cross unchanged', () => {
  const value = fc.record({
    a: fc.float64Array(),
    b: fc.array(fc.uint8Array()),
    c: fc.int32Array(),
    d: fc.constantFrom(NaN, -Infinity, 0.1),
    e: fc.string({ unit: 'grapheme' }),
  });
  fc.assert(
    fc.property(value, (sent) => void expect(decodeMessage(encodeMessage(message(sent)))).toEqual(message(sent))),
    { seed: 1 },
  );
});

test('a Buffer, a view and shared memory arrive as plain arrays', () => {
  const sent = [Buffer.from([1, 2]), Float32Array.of(1, 2, 3).subarray(1), sharedArray(Uint16Array, 2).fill(7)];
  expect(decodeMessage(encodeMessage(message(sent))).value).toEqual([
    Uint8Array.of(1, 2),
    Float32Array.of(2, 3),
    Uint16Array.of(7, 7),
  ]);
});

test('a message that is cut short is never taken for a whole one', () => {
  const bytes = encodeMessage(message(Float64Array.of(1, 2, 3)));
  for (let length = 0; length < bytes.length; length++) expect(() => decodeMessage(bytes.slice(0, length))).toThrow();
});
