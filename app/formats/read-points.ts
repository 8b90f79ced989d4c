import { InputError } from '../errors.ts';
import { boundsOf, countOf, type PointCloud } from '../geometry/cloud.ts';
import { MILLIMETRES_PER, type Unit } from '../geometry/units.ts';
import { distance } from '../geometry/vec3.ts';
import { extensionOf } from './file-name.ts';
import { readObj } from './read/obj.ts';
import { readPcd } from './read/pcd.ts';
import { readPly } from './read/ply.ts';
import type { PointFile } from './read/point-collector.ts';
import { readStl } from './read/stl.ts';
import { readTable } from './read/table.ts';
import { decodeText } from './text.ts';

export type { PointFile };

/** A header that an editor saved as UTF-16 belongs to a text file, which can be recoded whole. */
const narrow = (bytes: Uint8Array): Uint8Array =>
  bytes[0] >= 0xfe || bytes[0] === 0 || bytes[1] === 0 ? new TextEncoder().encode(decodeText(bytes)) : bytes;
const table = (bytes: Uint8Array): PointFile => readTable(bytes, false);

const READERS = new Map<string, (bytes: Uint8Array) => PointFile>([
  ['ply', (bytes) => readPly(narrow(bytes))],
  ['pcd', (bytes) => readPcd(narrow(bytes))],
  ['xyz', table],
  ['asc', table],
  ['pts', (bytes) => readTable(bytes, true)],
  ['csv', table],
  ['tsv', table],
  ['txt', table],
  ['obj', readObj],
  ['stl', readStl],
]);

export const POINT_EXTENSIONS: string[] = [...READERS.keys()];

/** Reads a cloud or a mesh, by its name's extension, in the file's own numbers. */
export function readPoints(bytes: Uint8Array, name: string): PointFile {
  try {
    const reader = READERS.get(extensionOf(name));
    if (!reader) throw new InputError(`its extension is not one of ${POINT_EXTENSIONS.join(', ')}`);
    if (bytes.length === 0) throw new InputError('it is empty');
    const file = reader(bytes);
    if (countOf(file.cloud) === 0)
      throw new InputError(file.skipped > 0 ? 'none of its points is finite' : 'it holds no points');
    return file;
  } catch (error) {
    throw error instanceof InputError ? new InputError(`Cannot read ${name}: ${error.message}.`) : error;
  }
}

export function inMillimetres(cloud: PointCloud, unit: Unit): PointCloud {
  const factor = MILLIMETRES_PER[unit];
  return factor === 1 ? cloud : { ...cloud, positions: cloud.positions.map((value) => factor * value) };
}

export function diagonalOf(cloud: PointCloud): number {
  const { min, max } = boundsOf(cloud.positions);
  return distance(min, max);
}

/** Nothing that stands on a turntable is under 3 mm across. */
export const suggestsMetres = (cloud: PointCloud): boolean => diagonalOf(cloud) < 3;

export const skippedNote = (file: PointFile, name: string): string[] =>
  file.skipped > 0
    ? [
        `${name}: skipped ${file.skipped} ${file.skipped === 1 ? 'point' : 'points'} with a coordinate that is missing or not finite.`,
      ]
    : [];
