import { InputError } from '../../errors.ts';
import type { Unit } from '../../geometry/units.ts';
import { FIELD } from './point-collector.ts';
import { type Dialect, isComment, parseCell, splitCells } from './table-dialect.ts';

export interface Layout {
  /** Pairs of a column and the field that it holds; x, y and z come first. */
  columns: [column: number, field: number][];
  /** The index of the first line that must be a point. */
  start: number;
  /** The header's cells, when there is one. */
  width?: number;
  unit?: Unit;
}

const axis = (letter: string, others: string): RegExp =>
  new RegExp(
    `^((p|pt|pos|position|point|coord|coordinate|vertex)?${letter}(pos|position|coord|coordinate|value|axis)?|${others})$`,
  );
const NAMES = [
  axis('x', 'easting|points0'),
  axis('y', 'northing|points1'),
  axis('z', 'elevation|points2'),
  /^(r|red)$/,
  /^(g|green)$/,
  /^(b|blue)$/,
  /^(nx|normalx)$/,
  /^(ny|normaly)$/,
  /^(nz|normalz)$/,
];
const UNIT = /(?:\s*[([]\s*(mm|cm|m|in)(?:ch(?:es)?)?\s*[)\]]|[_/](mm|cm|m|in)\b)/gi;

function headerLayout(line: string, index: number, dialect: Dialect): Layout | undefined {
  const bare = line
    .replace(/^\s*(#+|\/\/|%|!)\s*/, '')
    .replace(UNIT, '')
    .replace(/\s*(\([^)]*\)|\[[^\]]*\])/g, '');
  // A header may be typed with other separators than the rows that a program wrote.
  for (const delimiter of [dialect.delimiter, ',', ';', ' ']) {
    const names = splitCells(bare, delimiter).map((cell) =>
      cell
        .normalize('NFKC')
        .toLowerCase()
        .replace(/[^a-z0-9]/g, ''),
    );
    const found = NAMES.map((name, field): [number, number] => [names.findIndex((cell) => name.test(cell)), field]);
    if (found.slice(0, 3).some(([column]) => column < 0)) continue;
    if (names.filter((cell) => NAMES.slice(0, 3).some((name) => name.test(cell))).length > 3) {
      if (isComment(line)) return undefined;
      throw new InputError(`line ${index + 1} names a coordinate twice. Rename or remove the column that is not meant`);
    }
    const units = new Set([...line.matchAll(UNIT)].map((match) => (match[1] ?? match[2]).toLowerCase() as Unit));
    const unit = units.size === 1 ? [...units][0] : undefined;
    return { columns: found.filter(([column]) => column >= 0), start: index + 1, width: names.length, unit };
  }
  return undefined;
}

/** Colours and normals among the columns after x, y and z, told apart by their values. */
function extraColumns(rows: (number | undefined)[][], from: number): [number, number][] {
  const triple = (at: number, holds: (values: number[]) => boolean): boolean =>
    rows.every((row) => row.length >= at + 3 && holds(row.slice(at, at + 3).map(Number)));
  const isDirection = (values: number[]): boolean => Math.abs(Math.hypot(...values) - 1) < 0.01;
  const isColour = (values: number[]): boolean =>
    values.every((value) => Number.isInteger(value) && value >= 0 && value <= 255);
  const columns: [number, number][] = [];
  // One odd column is an intensity, which PTS puts before the colours.
  for (let at = from + ((rows[0].length - from) % 3 === 1 ? 1 : 0); at + 3 <= rows[0].length; at += 3) {
    const first = triple(at, isDirection) ? FIELD.nx : triple(at, isColour) ? FIELD.red : undefined;
    if (first !== undefined) columns.push([at, first], [at + 1, first + 1], [at + 2, first + 2]);
  }
  return columns;
}

function bareLayout(lines: string[], dialect: Dialect): Layout {
  const rows = lines.map((line) =>
    isComment(line)
      ? []
      : splitCells(line.replace(/[\s,;]+$/, ''), dialect.delimiter).map((cell) => parseCell(cell, dialect.decimal)),
  );
  const firstTriple = (row: (number | undefined)[]): number =>
    row.findIndex((_, at) => [0, 1, 2].every((k) => Number.isFinite(row[at + k])));
  const numeric = rows.filter((row) => firstTriple(row) >= 0);
  if (numeric.length === 0)
    throw new InputError('it has no three columns of numbers side by side. Add a header line that names x, y and z');
  const first = firstTriple(numeric[numeric.length >> 1]);
  const points = numeric.filter((row) => firstTriple(row) === first);
  const start = rows.findIndex(
    (row) =>
      row.length >= first + 3 &&
      row.slice(first, first + 3).filter((value) => value !== undefined).length >= 2 &&
      row.some(Number.isFinite),
  );
  const counts =
    points.length > 2 &&
    points.every((row, i) => row.length > first + 3 && row[first] === i + Number(points[0][first])) &&
    Number.isInteger(points[0][first]);
  if (counts)
    throw new InputError(
      `line ${start + 1} starts with what may be a row number or x. Add a header line that names x, y and z`,
    );
  return {
    columns: [[first, FIELD.x], [first + 1, FIELD.y], [first + 2, FIELD.z], ...extraColumns(points, first + 3)],
    start,
  };
}

/** Which columns hold what: by the header among these first lines or, without one, by position. */
export function detectLayout(lines: string[], dialect: Dialect): Layout {
  const numbersIn = (line: string): number =>
    splitCells(line, dialect.delimiter).filter((cell) => Number.isFinite(parseCell(cell, dialect.decimal))).length;
  const headers = lines.map((line, index) => headerLayout(line, index, dialect));
  const firstPoint = lines.findIndex((line) => !isComment(line) && numbersIn(line) >= 3);
  // A comment counts as a header only if it has a word for each column, so that a remark about x, y and z does not.
  const fits = (layout: Layout | undefined, index: number): boolean =>
    layout !== undefined &&
    (!isComment(lines[index]) || layout.width === splitCells(lines[firstPoint], dialect.delimiter).length);
  return headers.slice(0, firstPoint).findLast(fits) ?? headers.find(fits) ?? bareLayout(lines, dialect);
}
