import { InputError } from '../../errors.ts';
import { gather } from '../../geometry/cloud.ts';
import { textLines } from '../text.ts';
import { checkPointCount, cutShort, PointCollector, type PointFile } from './point-collector.ts';
import { numberInWord, viewOf, wordsOf } from './scalars.ts';

const HEADER = 84;
const RECORD = 50;

function readBinary(bytes: Uint8Array, triangles: number): PointFile {
  if (HEADER + RECORD * triangles > bytes.length) throw cutShort(triangles, 'triangles');
  checkPointCount(3 * triangles);
  const view = viewOf(bytes);
  const collector = new PointCollector([], 3 * triangles);
  for (let i = 0; i < triangles; i++) {
    for (let k = 0; k < 9; k++) {
      collector.row[k % 3] = view.getFloat32(HEADER + RECORD * i + 12 + 4 * k, true);
      if (k % 3 === 2) collector.addPoint();
    }
    collector.addFace([3 * i, 3 * i + 1, 3 * i + 2]);
  }
  return collector.finish();
}

function readText(bytes: Uint8Array): PointFile {
  const collector = new PointCollector();
  let line = 0;
  let open = false;
  for (const text of textLines(bytes)) {
    line++;
    const words = wordsOf(text.toLowerCase());
    if (words[0] === 'endsolid') open = false;
    if (words[0] !== 'vertex') continue;
    open = true;
    for (let k = 0; k < 3; k++) collector.row[k] = numberInWord(words[k + 1], line);
    collector.addPoint();
    if (collector.count % 3 === 0) collector.addFace([collector.count - 3, collector.count - 2, collector.count - 1]);
  }
  if (open || collector.count % 3 !== 0)
    throw new InputError('it ends before “endsolid”. It was cut short; copy or save it again');
  return collector.finish();
}

/** STL repeats a corner for each triangle that meets there. */
function weld(file: PointFile): PointFile {
  const { positions } = file.cloud;
  const count = positions.length / 3;
  const bits = new Uint32Array(Float32Array.from(positions, (value) => value + 0).buffer);
  const slots = new Int32Array(2 ** Math.ceil(Math.log2(2 * count + 2))).fill(-1);
  const placeOf = new Uint32Array(count);
  const firsts: number[] = [];
  const same = (a: number, b: number): boolean => [0, 1, 2].every((k) => positions[3 * a + k] === positions[3 * b + k]);
  for (let i = 0; i < count; i++) {
    let hash = 0;
    for (let k = 0; k < 3; k++)
      hash = Math.imul(hash ^ (hash >>> 15) ^ bits[3 * i + k] ^ (bits[3 * i + k] >>> 16), 0x9e3779b1);
    let slot = (hash >>> 0) >>> Math.clz32(slots.length - 1);
    while (slots[slot] >= 0 && !same(slots[slot], i)) slot = (slot + 1) % slots.length;
    if (slots[slot] < 0) {
      slots[slot] = i;
      placeOf[i] = firsts.push(i) - 1;
    } else placeOf[i] = placeOf[slots[slot]];
  }
  return {
    ...file,
    cloud: { positions: gather(positions, 3, firsts) },
    triangles: file.triangles?.map((index) => placeOf[index]),
  };
}

export function readStl(bytes: Uint8Array): PointFile {
  const triangles = bytes.length >= HEADER ? viewOf(bytes).getUint32(HEADER - 4, true) : NaN;
  // Binary files may start with “solid” too, so the length and the words that follow decide.
  const isText =
    HEADER + RECORD * triangles !== bytes.length &&
    [...textLines(bytes.subarray(0, 2000))].some((line) => /^\s*(facet|endsolid)\b/i.test(line));
  if (!isText && Number.isNaN(triangles)) throw new InputError('it is too short to be an STL file');
  return weld(isText ? readText(bytes) : readBinary(bytes, triangles));
}
