import type { ReactNode } from 'react';
import type { ScanEntry } from '../../app/contract/library.ts';
import { naturalOrder } from '../../app/formats/file-name.ts';
import { GradeBadge } from '../ui/notice.tsx';
import { sourceOf } from './thumbnail.tsx';

export interface Column {
  title: string;
  unit?: string;
  numeric?: boolean;
  sortKey(entry: ScanEntry): string | number | undefined;
  cell(entry: ScanEntry): ReactNode;
}

export interface Sorting {
  column: Column;
  descending: boolean;
}

function figure(title: string, unit: string, digits: number, read: (entry: ScanEntry) => number | undefined): Column {
  const cell = (entry: ScanEntry): string =>
    read(entry)?.toLocaleString('en', { minimumFractionDigits: digits, maximumFractionDigits: digits }) ?? '';
  return { title, unit, numeric: true, sortKey: read, cell };
}

function measurement(title: string, unit: string, digits: number, key: string, factor = 1): Column {
  return figure(title, unit, digits, ({ summary }) =>
    summary?.measurements[key] ? factor * summary.measurements[key] : undefined,
  );
}

function stateOf({ problem, unfinished, summary, hasCloud }: ScanEntry): ReactNode {
  if (problem)
    return (
      <span className="badge poor" title={problem}>
        Damaged
      </span>
    );
  if (unfinished) return <span className="badge fair">Unfinished</span>;
  return summary ? (
    <GradeBadge grade={summary.grade} />
  ) : (
    <span className="muted">{hasCloud ? 'No model yet' : 'No cloud yet'}</span>
  );
}

export const NAME: Column = { title: 'Name', sortKey: ({ id }) => id, cell: ({ id }) => id };

export const CHANGED: Column = {
  title: 'Changed',
  sortKey: ({ modified }) => Date.parse(modified),
  cell: ({ modified }) => new Date(modified).toLocaleString(undefined, { dateStyle: 'medium', timeStyle: 'short' }),
};

export const COLUMNS: Column[] = [
  NAME,
  CHANGED,
  { title: 'Source', sortKey: sourceOf, cell: sourceOf },
  {
    title: 'Quality',
    sortKey: ({ summary }) => summary && ['good', 'fair', 'poor'].indexOf(summary.grade),
    cell: stateOf,
  },
  figure('Deviation', 'mm', 3, ({ summary }) => summary?.deviationRms),
  measurement('Volume', 'cm³', 2, 'volume', 1e-3),
  measurement('Area', 'cm²', 1, 'area', 1e-2),
  measurement('Length', 'mm', 1, 'length'),
  measurement('Girth', 'mm', 1, 'girth'),
  measurement('Sphericity', '', 3, 'sphericity'),
];

/** Scans with no value come last in either direction. */
export function sortEntries(entries: ScanEntry[], { column, descending }: Sorting): ScanEntry[] {
  return entries.toSorted((first, second) => {
    const [a, b] = [column.sortKey(first), column.sortKey(second)];
    if (a === undefined || b === undefined) return Number(a === undefined) - Number(b === undefined);
    return (descending ? -1 : 1) * (typeof a === 'number' ? a - Number(b) : naturalOrder(a, String(b)));
  });
}
