import { InputError } from '../../errors.ts';
import { quote, textLines } from '../text.ts';
import { checkPointCount, cutShort, FIELD, PointCollector, type PointFile } from './point-collector.ts';
import { detectLayout, type Layout } from './table-columns.ts';
import { type Dialect, detectDialect, isComment, parseCell, splitCells } from './table-dialect.ts';

const SAMPLE_LINES = 300;
const BLANK = /^[\s,;|"=-]*$/;
const COUNT_LINE = /^\s*(\d+)[\s,;]*$/;
const AXES = ['x', 'y', 'z'];

function firstLines(bytes: Uint8Array): string[] {
  const lines: string[] = [];
  for (const line of textLines(bytes.subarray(0, 1 << 20))) if (lines.push(line.slice(0, 5000)) === SAMPLE_LINES) break;
  return lines;
}

/** Fills `row` from a line's cells. Returns what is wrong with them, if anything is. */
function readRow(cells: string[], layout: Layout, dialect: Dialect, row: Float64Array): string | undefined {
  if (
    layout.width &&
    dialect.delimiter === ',' &&
    cells.length > layout.width &&
    !BLANK.test(cells.slice(layout.width).join(''))
  ) {
    return `has ${cells.length} values under ${layout.width} headings. If its commas are decimal marks, save it with semicolons between the values`;
  }
  for (const [column, field] of layout.columns) {
    const value = column < cells.length ? parseCell(cells[column], dialect.decimal) : undefined;
    if (value === undefined && field <= FIELD.z) {
      return `has ${column < cells.length ? quote(cells[column]) : 'nothing'} where ${AXES[field]} belongs. Mend or remove that line`;
    }
    row[field] = value ?? NaN;
  }
  return undefined;
}

/** XYZ, ASC, PTS and CSV: a point a line. With `counted`, as in PTS, a lone number says how many points follow. */
export function readTable(bytes: Uint8Array, counted: boolean): PointFile {
  const sample = firstLines(bytes);
  const dialect = detectDialect(sample);
  if (!dialect)
    throw new InputError(
      `up to line ${sample.length}, no line has three numbers. Each point needs a line with its x, y and z`,
    );
  const layout = detectLayout(sample, dialect);
  const header = layout.width ? sample[layout.start - 1] : undefined;
  const collector = new PointCollector(layout.columns.map(([, field]) => field));
  let promised = 0;
  let line = 0;
  let remark: InputError | undefined;
  for (const text of textLines(bytes)) {
    line++;
    const count = counted && text.length < 24 ? COUNT_LINE.exec(text) : null;
    if (count) {
      promised += Number(count[1]);
      if (5 * promised > bytes.length) throw cutShort(promised, 'points');
      checkPointCount(promised);
    }
    if (count || line <= layout.start || text === header || BLANK.test(text) || isComment(text)) continue;
    const cells = splitCells(text, dialect.delimiter);
    const fault = readRow(cells, layout, dialect, collector.row);
    if (!fault) {
      if (remark) throw remark;
      collector.addPoint();
      continue;
    }
    // Words alone may stand under the header, as units do, or at the end, but not between points.
    const error = new InputError(`line ${line} ${fault}`);
    if (layout.columns.slice(0, 3).some(([column]) => Number.isFinite(parseCell(cells[column] ?? '', dialect.decimal))))
      throw remark ?? error;
    if (collector.count > 0) remark ??= error;
  }
  if (collector.count < promised) throw cutShort(promised, 'points');
  return { ...collector.finish(), unit: layout.unit };
}
