import { type Mat3, multiply, rotate } from '../geometry/rigid.ts';
import type { Rig } from '../scan/rig.ts';

/** What was done to the camera's pictures, in this order. */
export interface Turn {
  transposed: boolean;
  flipX: boolean;
  flipY: boolean;
}

const MIRROR_Y: Mat3 = [1, 0, 0, 0, -1, 0, 0, 0, 1];

/** From a rig for turned pictures, the rig for the pictures as the camera delivers them. */
export function unturnRig(rig: Rig, { transposed, flipX, flipY }: Turn): Rig {
  const { width, height, fx, fy, cx, cy, distortion } = rig.camera;
  const [signX, signY] = [flipX ? -1 : 1, flipY ? -1 : 1];
  const [k1, k2, p1, p2, k3] = distortion;
  const alongX = { size: width, focal: fx, centre: flipX ? width - 1 - cx : cx, tangential: signX * p2 };
  const alongY = { size: height, focal: fy, centre: flipY ? height - 1 - cy : cy, tangential: signY * p1 };
  const [x, y] = transposed ? [alongY, alongX] : [alongX, alongY];
  const back: Mat3 = transposed ? [0, signY, 0, signX, 0, 0, 0, 0, 1] : [signX, 0, 0, 0, signY, 0, 0, 0, 1];
  // In a mirror the disk's frame changes hand and its turn changes direction.
  const mirrored = (transposed ? -1 : 1) * signX * signY < 0;
  const { disk } = rig;
  return {
    ...rig,
    camera: {
      width: x.size,
      height: y.size,
      fx: x.focal,
      fy: y.focal,
      cx: x.centre,
      cy: y.centre,
      skew: 0,
      distortion: [k1, k2, y.tangential, x.tangential, k3],
    },
    disk: disk && {
      ...disk,
      rotation: multiply(back, mirrored ? multiply(disk.rotation, MIRROR_Y) : disk.rotation),
      translation: rotate(back, disk.translation),
      ...(mirrored && { reversed: !disk.reversed }),
    },
    lasers: rig.lasers.map((laser) => ({ ...laser, normal: rotate(back, laser.normal) })),
  };
}
