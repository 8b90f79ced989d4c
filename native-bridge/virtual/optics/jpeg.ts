// The virtual camera's own encoder. The image library's spends six times as long on a frame as tracing a stripe does.
import type { Image } from '../../../app/image/image.ts';
import compiled from '../../../app/kernels/compiled/jpeg-encode.ts';
import { defineKernel, withScratch } from '../../../app/kernels/kernel.ts';
import { codesOf, cosine, diagonalOf, upTo, ZIGZAG } from '../../images/jpeg-tables.ts';

const kernel = defineKernel<{ encode(...addressesAndSizes: number[]): number }>(compiled);

const steps = [upTo(64).map((cell) => 2 + diagonalOf(cell)), upTo(64).map((cell) => 3 + 2 * diagonalOf(cell))];
const basis = [...upTo(64).map((i) => cosine(i >> 3, i & 7)), ...upTo(64).map((i) => cosine(i & 7, i >> 3))];

const END_OF_BLOCK = 0;
const SIXTEEN_ZEROS = 0xf0;
const rarity = (symbol: number): number => (symbol === SIXTEEN_ZEROS ? 20 : (symbol & 15) * (1 + (symbol >> 4)));

/** For DC and AC: how many codes have each length, and the symbols, commonest first. */
const tables = [
  { counts: [0, 3, 1, 1, 1, 1, 1, 1, 1, 1, 1, 0, 0, 0, 0, 0], symbols: upTo(12) },
  {
    counts: [0, 2, 1, 3, 3, 2, 4, 3, 5, 5, 4, 4, 0, 0, 1, 125],
    symbols: upTo(256)
      .filter((symbol) => symbol === END_OF_BLOCK || symbol === SIXTEEN_ZEROS || ((symbol - 1) & 15) < 10)
      .sort((a, b) => rarity(a) - rarity(b)),
  },
];

const codes = tables.flatMap((table) => {
  const entries = new Array<number>(256).fill(0);
  for (const { symbol, code, bits } of codesOf(table)) entries[symbol] = (code << 8) | bits;
  return entries;
});
const scales = steps.flat().map((step) => 1 / step);
const order = [...ZIGZAG, ...upTo(64).map((cell) => ZIGZAG.indexOf(cell))];

const word = (value: number): number[] => [value >> 8, value & 255];
const segment = (marker: number, body: number[]): number[] => [0xff, marker, ...word(body.length + 2), ...body];

function headerOf({ width, height }: Image): number[] {
  return [
    ...[0xff, 0xd8],
    ...steps.flatMap((table, id) => segment(0xdb, [id, ...ZIGZAG.map((cell) => table[cell])])),
    ...segment(0xc0, [8, ...word(height), ...word(width), 3, ...[1, 0x11, 0], ...[2, 0x11, 1], ...[3, 0x11, 1]]),
    ...tables.flatMap(({ counts, symbols }, kind) => segment(0xc4, [kind << 4, ...counts, ...symbols])),
    ...segment(0xda, [3, ...[1, 0], ...[2, 0], ...[3, 0], 0, 63, 0]),
  ];
}

/** A baseline JPEG of a colour image. */
export function encodeFrame(image: Image): Uint8Array {
  return withScratch((memory) => {
    const out = memory.allocate(Uint8Array, 3 * image.data.length + 4096);
    const length = kernel(memory.memory).encode(
      memory.place(Uint8Array, image.data),
      image.width,
      image.height,
      memory.place(Float32Array, basis),
      memory.place(Float32Array, scales),
      memory.place(Uint8Array, order),
      memory.place(Uint32Array, codes),
      memory.allocate(Uint8Array, 1040).byteOffset,
      out.byteOffset,
    );
    return new Uint8Array(
      Buffer.concat([Uint8Array.from(headerOf(image)), out.subarray(0, length), Uint8Array.of(0xff, 0xd9)]),
    );
  });
}
