// A pattern on the disk turns with the object, so neither a background nor movement tells the two apart. Colour may.
import { invert, rotate } from '../../geometry/rigid.ts';
import { rayThrough } from '../../scan/camera.ts';
import type { Camera, Disk } from '../../scan/rig.ts';
import type { Size } from '../raster.ts';
import { coloursCommonerIn, maskByColour } from './by-colour.ts';

/** The disk is looked at in every this many thumbnail pixels. */
const STRIDE = 3;

/** Thumbnail masks of the disk's near rim, which an object rarely hides, and of all that is not disk. */
function partsOfPicture(
  camera: Camera,
  disk: Disk,
  small: Size & { factor: number },
): { rim: Uint8Array; beyond: Uint8Array } {
  const { rotation, translation: eye } = invert(disk);
  const [rim, beyond] = [0, 1].map(() => new Uint8Array(small.width * small.height));
  for (let i = 0; i < rim.length; i += STRIDE) {
    const ray = rotate(
      rotation,
      rayThrough(camera, small.factor * (i % small.width), small.factor * Math.floor(i / small.width)),
    );
    const [x, y] = [0, 1].map((axis) => eye[axis] - (ray[axis] * eye[2]) / ray[2]);
    const out = ray[2] < 0 ? Math.sqrt(x * x + y * y) / disk.radius : Infinity;
    if (out > 0.82 && out < 0.97 && x * eye[0] + y * eye[1] > 0) rim[i] = 1;
    if (out > 1.1 && x * eye[0] + y * eye[1] < 0) beyond[i] = 1;
  }
  return { rim, beyond };
}

/** Of the pixels in both `masks` and `part`, the share that is also in `others`. */
function shareOf(masks: Uint8Array[], part: Uint8Array, others: Uint8Array[]): number {
  let [all, some] = [0, 0];
  masks.forEach((mask, frame) => {
    for (let i = 0; i < part.length; i += STRIDE) {
      all += mask[i] & part[i];
      some += mask[i] & part[i] & others[frame][i];
    }
  });
  return some / all;
}

/** The colour bins that are the object's, if `masks` take in a patterned disk and the object is of other colours. */
export function coloursOffDisk(
  thumbnails: Uint8Array[],
  masks: Uint8Array[],
  camera: Camera,
  disk: Disk,
  small: Size & { factor: number },
): Uint8Array | undefined {
  const { rim, beyond } = partsOfPicture(camera, disk, small);
  if (
    !(
      shareOf(
        masks.map(() => rim),
        rim,
        masks,
      ) > 0.5
    )
  )
    return undefined;
  const colours = coloursCommonerIn(thumbnails, masks, rim);
  const kept = thumbnails.map((pixels) => maskByColour(pixels, colours));
  // What stands out against the room is surely the object, and must not be lost.
  const keepsObject = !(shareOf(masks, beyond, kept) < 0.8) && shareOf(masks, masks[0], kept) > 0.03;
  return keepsObject ? colours : undefined;
}
