import { zlibSync } from 'fflate';
import { crc32 } from '../formats/write/crc32.ts';
import { joinBytes } from '../formats/write/text.ts';

/** Square, with rows from the top. Its background is clear, so it suits a light page and a dark one. */
export interface Picture {
  size: number;
  rgba: Uint8Array;
}

const bigEndian = (value: number): Uint8Array => Uint8Array.of(value >>> 24, value >>> 16, value >>> 8, value);

function chunk(type: string, contents: Uint8Array): Uint8Array {
  const body = joinBytes([new TextEncoder().encode(type), contents]);
  return joinBytes([bigEndian(contents.length), body, bigEndian(crc32(body))]);
}

/** The station's image codecs keep no transparency, and the window cannot load them. */
export function pngOf({ size, rgba }: Picture): Uint8Array {
  const stride = 4 * size;
  const rows = new Uint8Array(size * (stride + 1));
  const differenceFromAbove = 2;
  for (let y = 0; y < size; y++) {
    rows[y * (stride + 1)] = differenceFromAbove;
    for (let at = y * stride; at < (y + 1) * stride; at++)
      rows[at + y + 1] = rgba[at] - (y > 0 ? rgba[at - stride] : 0);
  }
  const eightBitRgba = Uint8Array.of(8, 6, 0, 0, 0);
  return joinBytes([
    Uint8Array.of(0x89, 0x50, 0x4e, 0x47, 13, 10, 26, 10),
    chunk('IHDR', joinBytes([bigEndian(size), bigEndian(size), eightBitRgba])),
    chunk('IDAT', zlibSync(rows, { level: 2 })),
    chunk('IEND', new Uint8Array()),
  ]);
}
