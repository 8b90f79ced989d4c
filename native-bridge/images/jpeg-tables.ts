// What reading and writing a JPEG share (ITU-T T.81).

export const upTo = (count: number): number[] => Array.from({ length: count }, (_, i) => i);

export const diagonalOf = (cell: number): number => (cell >> 3) + (cell & 7);

/** The cells of a block, numbered by rows, in the order in which they are stored. */
export const ZIGZAG = upTo(64).sort((a, b) => diagonalOf(a) - diagonalOf(b) || (diagonalOf(a) % 2 ? a - b : b - a));

/** The wave of frequency `k` at sample `x` of eight. */
export const cosine = (k: number, x: number): number =>
  Math.sqrt(k ? 0.25 : 0.125) * Math.cos(((2 * x + 1) * k * Math.PI) / 16);

/** How many codes have each length from 1 to 16, and the symbols, shortest code first. */
export interface HuffmanTable {
  counts: number[];
  symbols: number[];
}

export function* codesOf({ counts, symbols }: HuffmanTable): Generator<{ symbol: number; code: number; bits: number }> {
  const waiting = [...symbols];
  let code = 0;
  for (const [shorter, count] of counts.entries()) {
    for (const symbol of waiting.splice(0, count)) yield { symbol, code: code++, bits: shorter + 1 };
    code *= 2;
  }
}

/** The marked parts of a file, up to the start of its first scan. `end` is where the next part begins. */
export function* segmentsOf(bytes: Uint8Array): Generator<{ marker: number; body: Uint8Array; end: number }> {
  for (let at = 2; at + 4 <= bytes.length && bytes[at] === 0xff; ) {
    const marker = bytes[at + 1];
    const end = marker === 0xff ? at + 1 : at + 2 + 256 * bytes[at + 2] + bytes[at + 3];
    if (marker !== 0xff) yield { marker, body: bytes.subarray(at + 4, end), end };
    if (marker === 0xda) return;
    at = end;
  }
}
