// The turntable as the adjustment sees it: a few numbers that correct the rig and the commanded angles.
import {
  compose,
  IDENTITY,
  type Rigid,
  rotate,
  rotationAboutZ,
  rotationFromVector,
  transformPoint,
} from '../../geometry/rigid.ts';
import { add, scale, subtract, toRadians, type Vec3 } from '../../geometry/vec3.ts';

/**
 * Where each correction is in `Table.values`, in degrees and mm. First those of the rig: the axis's lean about x and y
 * and its shift along y, and the logarithm of the focal length's factor. Then `PER_VIEW` for each view.
 * None changes the size of a pixel at the axis: that is what holds the scale.
 */
export const AXIS = [0, 1, 2];
export const FOCAL = 3;
const FIRST_VIEW = 4;
export const ANGLE = 0;
/** Tilt about x and y, then shift along x, y and z, in the disk frame. */
export const WOBBLE = [1, 2, 3, 4, 5];
/** Along x and y of the object frame, just before this view and for good. */
export const SLIDE = [6, 7];
const PER_VIEW = 8;

export const slotOf = (view: number, part: number): number => FIRST_VIEW + PER_VIEW * view + part;

export interface Table {
  cameraFromDisk: Rigid;
  /** The point of the axis that the corrections leave in place: about the middle of the object. */
  pivot: Vec3;
  /** The angles before `ANGLE` is added. */
  nominal: number[];
  values: Float64Array;
}

export function newTable(cameraFromDisk: Rigid, pivot: Vec3, nominal: number[]): Table {
  return { cameraFromDisk, pivot, nominal, values: new Float64Array(slotOf(nominal.length, 0)) };
}

/** Whether a view's pose depends on the value in this slot. */
export function bearsOn(slot: number, view: number): boolean {
  if (slot < FIRST_VIEW) return true;
  const owner = Math.floor((slot - FIRST_VIEW) / PER_VIEW);
  return SLIDE.includes(slot - slotOf(owner, 0)) ? view >= owner : view === owner;
}

function nudge(pivot: Vec3, aboutX: number, aboutY: number, shift: Vec3): Rigid {
  const rotation = rotationFromVector(scale([aboutX, aboutY, 0], toRadians(1)));
  return { rotation, translation: add(shift, subtract(pivot, rotate(rotation, pivot))) };
}

export const angleOf = (table: Table, view: number): number => table.nominal[view] + table.values[slotOf(view, ANGLE)];
export const focalFactorOf = (table: Table): number => Math.exp(table.values[FOCAL]);

/** Camera from disk, corrected. A longer lens is also further off, so that the object keeps its calibrated size. */
export function diskPoseOf(table: Table): Rigid {
  const { cameraFromDisk, pivot, values } = table;
  const further = (focalFactorOf(table) - 1) * transformPoint(cameraFromDisk, pivot)[2];
  const axis = nudge(pivot, values[AXIS[0]], values[AXIS[1]], [0, values[AXIS[2]], 0]);
  return compose({ ...IDENTITY, translation: [0, 0, further] }, compose(cameraFromDisk, axis));
}

/** Camera from object. */
export function poseOf(table: Table, view: number): Rigid {
  const { pivot, values } = table;
  const [tiltX, tiltY, ...shift] = WOBBLE.map((part) => values[slotOf(view, part)]);
  const slid: Vec3 = [0, 0, 0];
  for (let earlier = 0; earlier <= view; earlier++) {
    for (const axis of [0, 1]) slid[axis] += values[slotOf(earlier, SLIDE[axis])];
  }
  return [
    diskPoseOf(table),
    nudge(pivot, tiltX, tiltY, shift as Vec3),
    { ...IDENTITY, rotation: rotationAboutZ(angleOf(table, view)) },
    { ...IDENTITY, translation: slid },
  ].reduce(compose);
}
