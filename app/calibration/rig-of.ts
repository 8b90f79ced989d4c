import { rotate } from '../geometry/rigid.ts';
import type { Rig } from '../scan/rig.ts';
import type { Estimate } from './estimate.ts';
import { diskFrame } from './fit-disk.ts';

export const USUAL_DISK_RADIUS_MM = 100;

/** A laser's number is its place in the list, so one that is missing before another leaves a marked stand-in. */
export function inTheirPlaces(sheets: Estimate['sheets']): Rig['lasers'] {
  return Array.from({ length: (sheets.at(-1)?.laser ?? -1) + 1 }, (_, place) => {
    const own = sheets.find(({ laser }) => laser === place);
    const { normal, distance, colour } = own ?? sheets[0];
    return { normal, distance, colour, ...(!own && { calibrated: false }) };
  });
}

export function rigOf({ board, camera, disk, poses, sheets }: Estimate, radius = USUAL_DISK_RADIUS_MM): Rig {
  const rig: Rig = { format: 'turnstone-rig', version: 1, camera, lasers: inTheirPlaces(sheets) };
  if (!disk) return rig;
  const { rotation, translation } = disk.cameraFromDisk;
  const frame = diskFrame(rotate(rotation, [0, 0, 1]), translation, board, poses[0]);
  return { ...rig, disk: { ...frame, radius, ...(disk.reversed && { reversed: true }) } };
}
