import { InputError } from '../../errors.ts';
import { quote, textLines } from '../text.ts';
import { expandLzf } from './lzf.ts';
import { checkPointCount, cutShort, FIELD, PointCollector, type PointFile } from './point-collector.ts';
import { numberInWord, SCALARS, type Scalar, splitHeader, viewOf, wordsOf } from './scalars.ts';

const PACKED_COLOUR = FIELD.red;
const FIELDS = new Map<string, number>(
  Object.entries({
    x: FIELD.x,
    y: FIELD.y,
    z: FIELD.z,
    normal_x: FIELD.nx,
    normal_y: FIELD.ny,
    normal_z: FIELD.nz,
    rgb: PACKED_COLOUR,
    rgba: PACKED_COLOUR,
  }),
);

interface Column {
  field: number;
  type: Scalar;
  /** Within a point: in bytes, and in words of a text line. */
  offset: number;
  word: number;
  bytes: number;
}

function parseHeader(lines: string[]): { columns: Column[]; count: number; stride: number; encoding: string } {
  const entries = new Map(lines.map((line) => wordsOf(line.toLowerCase())).map(([key, ...values]) => [key, values]));
  const numberOf = (key: string): number => Number(entries.get(key)?.[0]);
  const count = entries.has('points') ? numberOf('points') : numberOf('width') * (numberOf('height') || 1);
  if (!Number.isInteger(count) || count < 0) throw new InputError('its header gives no number of points');
  const columns: Column[] = [];
  let offset = 0;
  let word = 0;
  for (const [i, name] of (entries.get('fields') ?? entries.get('columns') ?? []).entries()) {
    const type = SCALARS[`${entries.get('type')?.[i] ?? 'f'}${entries.get('size')?.[i] ?? 4}`.toUpperCase()];
    const repeats = Number(entries.get('count')?.[i] ?? 1);
    if (!type || !Number.isInteger(repeats) || repeats < 1)
      throw new InputError(`its header gives the field ${quote(name)} no known type`);
    const field = FIELDS.get(name);
    if (field !== undefined && (field !== PACKED_COLOUR || type.size === 4))
      columns.push({ field, type, offset, word, bytes: type.size * repeats });
    offset += type.size * repeats;
    word += repeats;
  }
  if (![0, 1, 2].every((axis) => columns.some(({ field }) => field === axis)))
    throw new InputError('its FIELDS lack x, y and z');
  return { columns, count, stride: offset, encoding: entries.get('data')?.[0] ?? '' };
}

function store(row: Float64Array, field: number, value: number): void {
  if (field !== PACKED_COLOUR) row[field] = value;
  else for (let k = 0; k < 3; k++) row[FIELD.red + k] = (value >>> (16 - 8 * k)) & 255;
}

/** In text, the colour's bits are printed either as a whole number or as the float that they spell. */
const colourBits = (value: number): number =>
  Number.isInteger(value) && value >= 0 && value < 2 ** 32 ? value : new Uint32Array(Float32Array.of(value).buffer)[0];

function readText(
  body: Uint8Array,
  firstLine: number,
  columns: Column[],
  count: number,
  collector: PointCollector,
): void {
  let line = firstLine;
  for (const text of textLines(body)) {
    line++;
    const words = wordsOf(text);
    if (words[0] === '' || words[0].startsWith('#')) continue;
    for (const { field, word } of columns) {
      const value = numberInWord(words[word], line);
      store(collector.row, field, field === PACKED_COLOUR ? colourBits(value) : value);
    }
    collector.addPoint();
  }
  if (collector.count < count) throw cutShort(count, 'points');
}

function decompress(body: Uint8Array, count: number, stride: number): Uint8Array {
  const view = viewOf(body);
  if (body.length < 8 || view.getUint32(0, true) > body.length - 8 || view.getUint32(4, true) < count * stride)
    throw cutShort(count, 'points');
  return expandLzf(body.subarray(8, 8 + view.getUint32(0, true)), view.getUint32(4, true));
}

export function readPcd(bytes: Uint8Array): PointFile {
  const header = splitHeader(bytes, /data[ \t]+\w+/);
  if (!header) throw new InputError('it has no whole PCD header, ending in a DATA line');
  const { columns, count, stride, encoding } = parseHeader(header.lines);
  if (!/^(ascii|binary|binary_compressed)$/.test(encoding))
    throw new InputError(`its DATA line names the unknown encoding ${quote(encoding)}`);
  const body = bytes.subarray(header.bodyAt);
  const compressed = encoding === 'binary_compressed';
  if (!compressed && count * (encoding === 'ascii' ? 5 : stride) > body.length) throw cutShort(count, 'points');
  checkPointCount(count);
  const view = viewOf(compressed ? decompress(body, count, stride) : body);
  const fields = columns.flatMap(({ field }) =>
    field === PACKED_COLOUR ? [FIELD.red, FIELD.green, FIELD.blue] : field,
  );
  const collector = new PointCollector(fields, count);
  if (encoding === 'ascii') {
    readText(body, header.lines.length, columns, count, collector);
    return collector.finish();
  }
  for (let i = 0; i < count; i++) {
    for (const { field, type, offset, bytes: size } of columns) {
      // Compressed files keep each field's values together.
      const at = compressed ? offset * count + i * size : i * stride + offset;
      store(collector.row, field, field === PACKED_COLOUR ? view.getUint32(at, true) : type.read(view, at, true));
    }
    collector.addPoint();
  }
  return collector.finish();
}
