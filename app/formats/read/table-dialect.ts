import { InputError } from '../../errors.ts';
import { quote } from '../text.ts';
import { NOT_FINITE } from './scalars.ts';

export interface Dialect {
  /** A space stands for any run of white space. */
  delimiter: string;
  decimal: '.' | ',';
}

const DELIMITERS = [';', '\t', '|', ',', ' '];
const PLAIN = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i;
const GROUPED = { '.': /^[-+]?[1-9]\d{0,2}([,'’ ]\d{3})+(\.\d*)?$/, ',': /^[-+]?[1-9]\d{0,2}([.'’ ]\d{3})+(,\d*)?$/ };

export const isComment = (line: string): boolean => /^\s*"?(#(?!n\/a|num!|div\/)|\/\/|%|!)/i.test(line);

export function splitCells(line: string, delimiter: string): string[] {
  if (!line.includes('"')) return delimiter === ' ' ? line.trim().split(/\s+/) : line.split(delimiter);
  const cells = [''];
  let quoted = false;
  for (const letter of delimiter === ' ' ? line.trim().replace(/\s+/g, ' ') : line) {
    if (letter === '"') quoted = !quoted;
    else if (letter === delimiter && !quoted) cells.push('');
    else cells[cells.length - 1] += letter;
  }
  return cells;
}

/** A cell without what spreadsheets and typists put around a number. */
function tidy(cell: string): string {
  return cell
    .normalize('NFKC')
    .replace(/[\u200b\ufeff]/g, '')
    .replace(/\s+/g, ' ')
    .trim()
    .replace(/^['=]/, '')
    .replace(/^[−–]/, '-')
    .replace(/^\((.*)\)$/, '-$1')
    .replace(/^([\d.,]+)-$/, '-$1')
    .replace(/(?<=\d)d(?=[-+]\d)/i, 'e');
}

/** NaN for a value that is marked as missing; undefined for anything that is not a number. */
export function parseCell(cell: string, decimal: Dialect['decimal']): number | undefined {
  if (decimal === '.' && PLAIN.test(cell)) return Number(cell);
  const text = tidy(cell);
  if (text === '' || NOT_FINITE.test(text)) return NaN;
  if (GROUPED[decimal].test(text))
    return Number(text.replace(decimal === '.' ? /[,'’ ]/g : /[.'’ ]/g, '').replace(',', '.'));
  if (decimal === ',' && text.includes('.')) return undefined;
  const plain = decimal === ',' ? text.replace(',', '.') : text;
  return PLAIN.test(plain) ? Number(plain) : undefined;
}

const isNumber = (cell: string, decimal: Dialect['decimal']): boolean => Number.isFinite(parseCell(cell, decimal));

/** The cells of the lines that could be points under this delimiter, with their line numbers. */
function numericRows(lines: string[], delimiter: string): { line: number; cells: string[] }[] {
  const numeric = (cell: string): boolean => isNumber(cell, '.') || isNumber(cell, ',');
  return lines
    .map((text, index) => ({
      line: index + 1,
      cells: isComment(text) ? [] : splitCells(text, delimiter).filter(numeric),
    }))
    .filter(({ cells }) => cells.length >= 3);
}

function decimalOf(rows: { line: number; cells: string[] }[], delimiter: string): Dialect['decimal'] {
  const cells = rows.flatMap((row) => row.cells);
  const only = (mark: Dialect['decimal']): number =>
    cells.filter((cell) => !isNumber(cell, mark === '.' ? ',' : '.')).length;
  if (only('.') + only(',') > 0) return only('.') >= only(',') ? '.' : ',';
  // Every mark is followed by exactly three digits. If all cells have one, it is a decimal mark and not a thousands mark.
  const comma = rows.find((row) => row.cells.some((cell) => cell.includes(',')));
  if (!comma) return '.';
  if (cells.some((cell) => cell.includes('.'))) return delimiter === ';' ? ',' : '.';
  if (delimiter === ';' || rows.every((row) => row.cells.filter((cell) => cell.includes(',')).length >= 3)) return ',';
  const value = quote(comma.cells.find((cell) => cell.includes(',')) ?? '');
  throw new InputError(
    `line ${comma.line} has ${value}, whose comma may mark decimals or thousands. Save it with decimal points`,
  );
}

/** The delimiter under which most of these first lines are rows of numbers, and their decimal mark. */
export function detectDialect(lines: string[]): Dialect | undefined {
  const tried = DELIMITERS.map((delimiter) => ({ delimiter, rows: numericRows(lines, delimiter) }));
  const best = tried.reduce((a, b) => (b.rows.length > a.rows.length ? b : a));
  return best.rows.length > 0
    ? { delimiter: best.delimiter, decimal: decimalOf(best.rows, best.delimiter) }
    : undefined;
}
