import { invert, type Rigid, rotate } from '../geometry/rigid.ts';
import type { Vec3 } from '../geometry/vec3.ts';
import { rayThrough } from '../scan/camera.ts';
import type { Camera } from '../scan/rig.ts';
import type { Rectangle } from './raster.ts';

/** An upright cylinder about the disk's axis that holds the object. */
export interface WorkingSpace {
  radius: number;
  bottom: number;
  top: number;
}

export const middleOf = (space: WorkingSpace): Vec3 => [0, 0, (space.bottom + space.top) / 2];
export const eyeOf = (cameraFromObject: Rigid): Vec3 => invert(cameraFromObject).translation;

/** The rays through the corners of a rectangle and the middles of its sides. */
export function raysAround(camera: Camera, { left, top, width, height }: Rectangle): Vec3[] {
  return [0, 1, 2, 3, 5, 6, 7, 8].map((k) =>
    rayThrough(camera, left + ((k % 3) * width) / 2, top + (Math.floor(k / 3) * height) / 2),
  );
}

/**
 * The space of an object that stays within `boxes` of the picture. Seen all round, it is no wider than it looks;
 * otherwise only the disk bounds it. Without a disk there is no floor either.
 */
export function workingSpaceOf(
  camera: Camera,
  cameraFromDisk: Rigid,
  boxes: Rectangle[],
  diskRadius: number | undefined,
  seenAllRound: boolean,
): WorkingSpace {
  const { rotation, translation: eye } = invert(cameraFromDisk);
  const rays = boxes.flatMap((box) => raysAround(camera, box)).map((ray) => rotate(rotation, ray));
  const widest = Math.max(...rays.map(([x, y]) => Math.abs(eye[0] * y - eye[1] * x) / Math.hypot(x, y)));
  const away = Math.hypot(eye[0], eye[1]);
  const radius = Math.min((seenAllRound ? 1.05 : 2) * widest, diskRadius ?? Infinity, 0.7 * away);
  const heights = rays.flatMap(([x, y, z]) =>
    [away - radius, away + radius].map((run) => eye[2] + (run * z) / Math.hypot(x, y)),
  );
  const bottom = Math.max(Math.min(...heights), diskRadius === undefined ? -Infinity : 0);
  return { radius, bottom, top: Math.max(...heights, bottom + 0.1 * radius) };
}
