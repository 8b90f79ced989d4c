import type { Rigid } from '../../geometry/rigid.ts';
import type { Camera } from '../../scan/rig.ts';
import type { WorkingSpace } from '../working-space.ts';

/** Where the views were taken from. */
export interface Geometry {
  /** Of the views as they are cut out. */
  camera: Camera;
  /** Camera from object, for each view. */
  poses: Rigid[];
  angles: number[];
  space: WorkingSpace;
}
