import { compose, IDENTITY, invert, type Rigid, rotate, rotationFromVector } from '../../geometry/rigid.ts';
import { dot, type Plane, scale, type Vec3 } from '../../geometry/vec3.ts';
import type { Point2 } from '../slicing/contour.ts';

/** The frame moved along its own axes. */
export const shifted = (frame: Rigid, translation: Vec3): Rigid => compose(frame, { ...IDENTITY, translation });

/** The frame turned about its own origin, by a rotation vector in its own axes. */
export const turned = (frame: Rigid, vector: Vec3): Rigid =>
  compose(frame, { ...IDENTITY, rotation: rotationFromVector(vector) });

/** The frame in which a point at (x, y, z) of this one lies at about (x + a·z, y + b·z, z − a·x − b·y). */
export const tilted = (frame: Rigid, a: number, b: number): Rigid => turned(frame, [b, -a, 0]);

export function planeIn(frame: Rigid, { normal, distance }: Plane): Plane {
  return { normal: rotate(invert(frame).rotation, normal), distance: distance - dot(normal, frame.translation) };
}

/** The direction, or its opposite, whichever does not point into the floor. */
export const upright = (direction: Vec3, floor: Plane | undefined): Vec3 =>
  floor && dot(direction, floor.normal) < 0 ? scale(direction, -1) : direction;

/** The floor as a profile's plane cuts it: up · p = level. */
export interface FloorLine {
  up: Point2;
  level: number;
}

/** Within about five degrees. */
export const PARALLEL = 0.996;

/**
 * For a frame whose z axis stands on the floor: the lowest z at which nothing within `radius` of the axis is under it.
 */
export function floorLevel(frame: Rigid, floor: Plane | undefined, radius: number): number | undefined {
  if (!floor) return undefined;
  const { normal, distance } = planeIn(frame, floor);
  return normal[2] > PARALLEL ? (distance + radius * Math.hypot(normal[0], normal[1])) / normal[2] : undefined;
}
