import { InputError } from '../../errors.ts';
import { quote, textLines } from '../text.ts';
import { checkPointCount, cutShort, FIELD, PointCollector, type PointFile } from './point-collector.ts';
import { numberInWord, SCALARS, type Scalar, splitHeader, viewOf, wordsOf } from './scalars.ts';

const TYPES = new Map(
  Object.entries({
    I1: 'char int8',
    U1: 'uchar uint8',
    I2: 'short int16',
    U2: 'ushort uint16',
    I4: 'int int32',
    U4: 'uint uint32',
    I8: 'int64',
    U8: 'uint64',
    F4: 'float float32',
    F8: 'double float64',
  }).flatMap(([code, names]) => names.split(' ').map((name) => [name, SCALARS[code]] as const)),
);
const FIELDS = new Map<string, number>([
  ...Object.entries(FIELD),
  ['r', FIELD.red],
  ['g', FIELD.green],
  ['b', FIELD.blue],
]);

interface Property {
  name: string;
  type: Scalar;
  /** For a list: the type of its length. */
  lengthType?: Scalar;
  /** Its place in a point's row, or -1. */
  field: number;
  factor: number;
}

interface Element {
  name: string;
  count: number;
  properties: Property[];
}

/** The body's values, one after another. */
interface Values {
  startRecord(): void;
  next(type: Scalar): number;
}

function parseProperty(words: string[], line: number): Property {
  const typeOf = (word: string | undefined): Scalar => {
    const type = TYPES.get(word ?? '');
    if (!type) throw new InputError(`line ${line} names the unknown type ${quote(word ?? '')}`);
    return type;
  };
  if (words[1] === 'list')
    return { name: words[4], lengthType: typeOf(words[2]), type: typeOf(words[3]), field: -1, factor: 1 };
  const type = typeOf(words[1]);
  const field = FIELDS.get(words[2]?.replace(/^diffuse_/, '').replace(/^normal_/, 'n')) ?? -1;
  const colourFactor = /^(float|double)/.test(words[1]) ? 255 : type.size === 2 ? 1 / 257 : 1;
  return { name: words[2], type, field, factor: field >= FIELD.red && field <= FIELD.blue ? colourFactor : 1 };
}

function parseHeader(lines: string[]): { encoding: string; elements: Element[] } {
  let encoding = '';
  const elements: Element[] = [];
  for (const [index, line] of lines.entries()) {
    const words = wordsOf(line.toLowerCase());
    if (words[0] === 'format') encoding = words[1];
    else if (words[0] === 'property') elements.at(-1)?.properties.push(parseProperty(words, index + 1));
    else if (words[0] === 'element') {
      if (!/^\d+$/.test(words[2] ?? '')) throw new InputError(`line ${index + 1} gives no count for its element`);
      elements.push({ name: words[1], count: Number(words[2]), properties: [] });
    }
  }
  if (!/^(ascii|binary_(little|big)_endian)$/.test(encoding))
    throw new InputError('its header names no known PLY encoding');
  return { encoding, elements: elements.filter((element) => element.properties.length > 0) };
}

function binaryValues(body: Uint8Array, littleEndian: boolean, ended: () => Error): Values {
  const view = viewOf(body);
  let at = 0;
  return {
    startRecord: () => {},
    next(type) {
      at += type.size;
      if (at > body.length) throw ended();
      return type.read(view, at - type.size, littleEndian);
    },
  };
}

function textValues(body: Uint8Array, firstLine: number, ended: () => Error): Values {
  const lines = textLines(body);
  let line = firstLine;
  let words: string[] = [];
  let at = 0;
  return {
    startRecord() {
      do {
        const { value, done } = lines.next();
        if (done) throw ended();
        words = wordsOf(value);
        line++;
      } while (words[0] === '');
      at = 0;
    },
    next: () => numberInWord(words[at++], line),
  };
}

export function readPly(bytes: Uint8Array): PointFile {
  const header = splitHeader(bytes, /end_header/);
  if (header?.lines[0].trim().toLowerCase() !== 'ply')
    throw new InputError('it has no whole PLY header, from “ply” to “end_header”');
  const { encoding, elements } = parseHeader(header.lines);
  const vertices = elements.find((element) => element.name === 'vertex');
  const fields = vertices?.properties.map((property) => property.field) ?? [];
  if (!vertices || ![0, 1, 2].every((axis) => fields.includes(axis)))
    throw new InputError('it has no vertex element with x, y and z');
  const body = bytes.subarray(header.bodyAt);
  let leastBytes = 0;
  for (const { name, count, properties } of elements) {
    leastBytes +=
      count *
      properties.reduce((sum, { type, lengthType }) => sum + (encoding === 'ascii' ? 2 : (lengthType ?? type).size), 0);
    if (leastBytes > body.length + 1) throw cutShort(count, `of the element “${name}”`);
  }
  checkPointCount(vertices.count);

  let current = vertices;
  const ended = (): Error => cutShort(current.count, `of the element “${current.name}”`);
  const values =
    encoding === 'ascii'
      ? textValues(body, header.lines.length, ended)
      : binaryValues(body, encoding === 'binary_little_endian', ended);
  const collector = new PointCollector(fields, vertices.count);
  const list: number[] = [];
  for (current of elements) {
    for (let record = 0; record < current.count; record++) {
      values.startRecord();
      for (const { name, type, lengthType, field, factor } of current.properties) {
        if (lengthType) {
          const size = values.next(lengthType);
          for (let k = 0; k < size; k++) list[k] = values.next(type);
          if (current.name === 'face' && name?.startsWith('vertex_ind')) collector.addFace(list, size);
        } else {
          const value = values.next(type);
          if (field >= 0) collector.row[field] = factor * value;
        }
      }
      if (current === vertices) collector.addPoint();
    }
  }
  return collector.finish();
}
