// The kind of JPEG that cameras write, decoded by a SIMD kernel. Decoding is the largest cost of a reconstruction,
// and the image library has neither SIMD nor a way to decode at reduced size.
import type { Image } from '../../app/image/image.ts';
import compiled from '../../app/kernels/compiled/jpeg-decode.ts';
import { defineKernel, type KernelMemory, withScratch } from '../../app/kernels/kernel.ts';
import type { ImageHeader } from './image-header.ts';
import { codesOf, cosine, type HuffmanTable, segmentsOf, upTo, ZIGZAG } from './jpeg-tables.ts';

const kernel = defineKernel<Record<'unstuff' | 'decodePlanes' | 'toRgb', (...numbers: number[]) => number>>(compiled);

const QUICK_BITS = 10;
/** A damaged block may be read this many bytes past the data before it is noticed. */
const OVERRUN = 512;
const ROW_OF_RANK = ZIGZAG.map((cell) => cell >> 3);

interface Component {
  /** Blocks in one coded unit. */
  across: number;
  down: number;
  steps: Uint8Array;
  /** For the level, and for the detail. */
  codes: HuffmanTable[];
}

interface Coding {
  components: Component[];
  restartEvery: number;
  data: Uint8Array;
}

function readHuffmanTables(body: Uint8Array, tables: Map<number, HuffmanTable>): void {
  for (let at = 0; at < body.length; ) {
    const counts = [...body.subarray(at + 1, at + 17)];
    const end = at + 17 + counts.reduce((sum, count) => sum + count, 0);
    tables.set(body[at], { counts, symbols: [...body.subarray(at + 17, end)] });
    at = end;
  }
}

/** Undefined unless the file is one scan of Y, Cb and Cr with 8-bit steps, and chroma whole or halved. */
function readCoding(bytes: Uint8Array): Coding | undefined {
  const steps = new Map<number, Uint8Array>();
  const tables = new Map<number, HuffmanTable>();
  let frame: Uint8Array | undefined;
  let restartEvery = 0;
  for (const { marker, body, end } of segmentsOf(bytes)) {
    if (marker === 0xc0) frame = body;
    if (marker === 0xc4) readHuffmanTables(body, tables);
    if (marker === 0xdd) restartEvery = 256 * body[0] + body[1];
    // Adobe's segment may name other colours, and a table with its high bits set has 16-bit steps.
    if (marker === 0xee || (marker === 0xdb && (body.length % 65 > 0 || body[0] > 3))) return undefined;
    if (marker === 0xdb) for (let at = 0; at < body.length; at += 65) steps.set(body[at], body.subarray(at + 1));
    if (marker !== 0xda || frame?.[0] !== 8 || frame[5] !== 3 || body[0] !== 3) continue;
    const components: Component[] = [];
    for (let k = 0; k < 3; k++) {
      const [id, sampling, stepTable] = frame.subarray(6 + 3 * k);
      const choice = body[2 + 2 * k];
      const [step, level, detail] = [steps.get(stepTable), tables.get(choice >> 4), tables.get(16 + (choice & 15))];
      const usual = k === 0 ? [0x11, 0x12, 0x21, 0x22].includes(sampling) : sampling === 0x11;
      if (id !== k + 1 || body[1 + 2 * k] !== id || !usual || !step || !level || !detail) return undefined;
      components.push({ across: sampling >> 4, down: sampling & 15, steps: step, codes: [level, detail] });
    }
    return { components, restartEvery, data: bytes.subarray(end) };
  }
  return undefined;
}

/** The kernel's table of symbols and code lengths: short codes by ten bits, the others by sixteen. */
function placeCodes(memory: KernelMemory, table: HuffmanTable): number {
  const entries = memory.allocate(Uint16Array, 2 ** QUICK_BITS + 2 ** 16);
  for (const { symbol, code, bits } of codesOf(table)) {
    const [start, spare] = bits <= QUICK_BITS ? [0, QUICK_BITS - bits] : [2 ** QUICK_BITS, 16 - bits];
    entries.fill((symbol << 8) | bits, start + (code << spare), start + ((code + 1) << spare));
  }
  return entries.byteOffset;
}

/** Eight numbers for each frequency: its wave averaged over each `factor` samples, then zeros. */
function averagedWaves(factor: number): number[][] {
  const average = (k: number, x: number): number =>
    upTo(factor).reduce((sum, i) => sum + cosine(k, factor * x + i) / factor, 0);
  return upTo(8).map((k) => upTo(8).map((x) => (factor * x < 8 ? average(k, x) : 0)));
}

const WAVES: Record<number, number[][]> = Object.fromEntries([1, 2, 4, 8].map((by) => [by, averagedWaves(by)]));

/** The words of the kernel's `Component`, for a plane that is averaged over `factors` samples across and down. */
function describe(memory: KernelMemory, component: Component, factors: number[], units: number[]): number[] {
  const { across, down, steps, codes } = component;
  const [columns, rows] = factors.map((factor) => 8 / factor);
  const waves = memory.allocate(Float32Array, 64 * 8);
  const cosines = memory.allocate(Float32Array, 64);
  for (let i = 0; i < waves.length; i++) waves[i] = steps[i >> 3] * WAVES[factors[0]][ZIGZAG[i >> 3] & 7][i & 7];
  for (let i = 0; i < cosines.length; i++) cosines[i] = WAVES[factors[1]][i & 7][i >> 3];
  const stride = units[0] * across * columns + 8;
  const plane = memory.allocate(Uint8Array, stride * units[1] * down * rows).byteOffset;
  const tables = codes.map((table) => placeCodes(memory, table));
  return [across, down, ...tables, waves.byteOffset, cosines.byteOffset, columns, rows, plane, stride];
}

/**
 * As stored, with each `reduction` × `reduction` pixels averaged: 1, 2, 4 or 8. Undefined for a JPEG of another kind,
 * or a damaged one, which are the library's to read or refuse.
 */
export function decodeBaselineJpeg(bytes: Uint8Array, header: ImageHeader, reduction: number): Image | undefined {
  const coding = readCoding(bytes);
  if (!coding) return undefined;
  const { components, restartEvery, data } = coding;
  const sampling = [components[0].across, components[0].down];
  const units = [header.width, header.height].map((side, axis) => Math.ceil(side / (8 * sampling[axis])));
  const [width, height] = [header.width, header.height].map((side) => Math.floor(side / reduction));
  return withScratch((memory) => {
    const { unstuff, decodePlanes, toRgb } = kernel(memory.memory);
    const room = (length: number): number => memory.allocate(Uint8Array, length).byteOffset;
    const end = room(OVERRUN + data.length) + OVERRUN + data.length;
    const length = unstuff(memory.place(Uint8Array, data), data.length, end);
    const factorsOf = (k: number): number[] => sampling.map((blocks) => Math.max(1, reduction / (k ? blocks : 1)));
    const words = components.flatMap((component, k) => describe(memory, component, factorsOf(k), units));
    const planes = memory.place(Uint32Array, words);
    const rows = memory.place(Uint8Array, ROW_OF_RANK);
    if (length < 0 || !decodePlanes(end, length, planes, ...units, restartEvery, rows, room(272))) return undefined;
    const halved = reduction > 1 ? 0 : sampling[0] - 1 + 2 * (sampling[1] - 1);
    const rgb = memory.allocate(Uint8Array, 3 * width * height + 24);
    toRgb(planes, width, height, halved, room(6 * (width + 32)), rgb.byteOffset);
    return { width, height, channels: 3, data: rgb.slice(0, -24) };
  });
}
