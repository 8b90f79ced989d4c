import type { Summary } from '../scan/summary.ts';

export interface Specimen {
  name: string;
  summary?: Summary;
  error?: string;
}

/** Quoted, and with an apostrophe before anything that a spreadsheet would run as a formula. */
const textCell = (text = ''): string =>
  text === '' ? '' : `"${text.replace(/^(?=\s*[=+\-@]|[\t\r])/, "'").replaceAll('"', '""')}"`;

const numberCell = (value: number | undefined): string =>
  value === undefined ? '' : String(Number(value.toPrecision(8)));

/** A row per specimen, in mm, mm² and mm³. The byte-order mark makes Excel read names in any script. */
export function measurementsCsv(specimens: Specimen[]): string {
  const keys = [...new Set(specimens.flatMap(({ summary }) => Object.keys(summary?.measurements ?? {})))];
  const rows = specimens.map(({ name, summary, error }) => [
    textCell(name),
    textCell(summary?.method),
    textCell(summary?.grade),
    numberCell(summary?.deviationRms),
    ...keys.map((key) => numberCell(summary?.measurements[key])),
    textCell(error),
  ]);
  const header = ['name', 'method', 'quality', 'deviationRms', ...keys, 'error'].map((key) =>
    /^\w+$/.test(key) ? key : textCell(key),
  );
  return `\ufeff${[header, ...rows].map((row) => `${row.join(',')}\r\n`).join('')}`;
}
