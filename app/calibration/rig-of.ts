import { rotate } from '../geometry/rigid.ts';
import type { Rig } from '../scan/rig.ts';
import type { Estimate } from './estimate.ts';
import { diskFrame } from './fit-disk.ts';

export const USUAL_DISK_RADIUS_MM = 100;

export function rigOf({ board, camera, disk, poses, sheets }: Estimate, radius = USUAL_DISK_RADIUS_MM): Rig {
  const rig: Rig = { format: 'turnstone-rig', version: 1, camera, lasers: sheets.map((sheet) => ({ ...sheet })) };
  if (!disk) return rig;
  const { rotation, translation } = disk.cameraFromDisk;
  const frame = diskFrame(rotate(rotation, [0, 0, 1]), translation, board, poses[0]);
  return { ...rig, disk: { ...frame, radius, ...(disk.reversed && { reversed: true }) } };
}
