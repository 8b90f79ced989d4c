import { filterPoints, type PointCloud, transformCloud } from '../geometry/cloud.ts';
import { rotationAboutZ } from '../geometry/rigid.ts';
import { quantile } from '../geometry/statistics.ts';
import type { Task } from '../parallel/task.ts';
import type { Rig } from '../scan/rig.ts';
import type { Frame } from '../scan/scan.ts';
import { FAINT_PIECE } from './clean-profiles.ts';
import { measureStop, type Profile } from './profile.ts';
import { isCalibrated } from './sheet.ts';

const CLEAR_OF_DISK_MM = 1.5;

/** A profile in the object frame, cleaned as far as one frame allows. */
export function previewOf({ positions, colours, pieceStrengths, angle }: Profile): PointCloud {
  const faint = FAINT_PIECE * quantile(pieceStrengths, 0.75);
  const clean = filterPoints(
    { positions, colours },
    (i) => positions[3 * i + 2] > CLEAR_OF_DISK_MM && pieceStrengths[i] >= faint,
  );
  return transformCloud({ rotation: rotationAboutZ(-angle), translation: [0, 0, 0] }, clean);
}

export interface StripeToPreview {
  folder: string;
  rig: Rig;
  /** As written in scan.json. */
  frame: Frame;
  /** The file of the frame at the same angle with the lasers off. */
  unlit?: string;
}

/** The points of one laser frame, for growing the cloud while the disk turns. None if the rig cannot measure it. */
export const previewStripe: Task<StripeToPreview, PointCloud> = {
  name: 'laser.previewStripe',
  async run({ folder, rig, frame: { file, angle = 0, laser }, unlit }, environment) {
    const { disk } = rig;
    if (!disk || laser === undefined || !isCalibrated(rig.lasers[laser])) return { positions: new Float64Array() };
    const frames = [{ file, laser, angle: disk.reversed ? -angle : angle }];
    const [profile] = await measureStop.run({ folder, rig: { ...rig, disk }, frames, unlit }, environment);
    return previewOf(profile);
  },
};
