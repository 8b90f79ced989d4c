import {
  diagonalOf,
  inMillimetres,
  type PointFile,
  readPoints,
  skippedNote,
  suggestsMetres,
} from '../../app/formats/read-points.ts';
import type { Unit } from '../../app/geometry/units.ts';
import { readBytes } from '../../native-bridge/read-file.ts';

/** A cloud or mesh file in millimetres. `say` hears of skipped points and of a size that suggests metres. */
export async function readCloudFile(
  path: string,
  unit: Unit | undefined,
  say: (line: string) => void,
): Promise<PointFile> {
  const file = readPoints(await readBytes(path), path);
  skippedNote(file, path).forEach(say);
  if (!unit && !file.unit && suggestsMetres(file.cloud)) {
    say(
      `${path} is only ${diagonalOf(file.cloud).toPrecision(2)} across, and is taken as millimetres. If it is in metres, add --unit m.`,
    );
  }
  return { ...file, cloud: inMillimetres(file.cloud, unit ?? file.unit ?? 'mm'), unit: 'mm' };
}
