import { type PointCloud, transformCloud } from '../geometry/cloud.ts';
import {
  compose,
  IDENTITY,
  invert,
  type Rigid,
  rotate,
  rotationFromVector,
  transformPoint,
} from '../geometry/rigid.ts';
import { cross, dot, length, type Plane, perpendiculars, scale, type Vec3 } from '../geometry/vec3.ts';

/** Where the original cloud is put: x ↦ rotation · (scale · x) + translation. */
export interface Placement extends Rigid {
  scale: number;
}

export const UNMOVED: Placement = { ...IDENTITY, scale: 1 };

const numbersOf = (placement: Placement): number[] => [
  placement.scale,
  ...placement.rotation,
  ...placement.translation,
];

export function samePlacement(a: Placement, b: Placement): boolean {
  const others = numbersOf(b);
  return numbersOf(a).every((value, i) => value === others[i]);
}

/** `inner` first, then `outer`. */
export function composePlacements(outer: Placement, inner: Placement): Placement {
  const scaled: Rigid = { rotation: inner.rotation, translation: scale(inner.translation, outer.scale) };
  return { ...compose(outer, scaled), scale: outer.scale * inner.scale };
}

export function placeCloud(placement: Placement, cloud: PointCloud): PointCloud {
  if (samePlacement(placement, UNMOVED)) return cloud;
  const positions = placement.scale === 1 ? cloud.positions : cloud.positions.map((value) => value * placement.scale);
  return transformCloud(placement, { ...cloud, positions });
}

export function placePlane(placement: Placement, plane: Plane): Plane {
  const normal = rotate(placement.rotation, plane.normal);
  return { normal, distance: plane.distance * placement.scale + dot(normal, placement.translation) };
}

/** The shortest turn that takes the unit vector `up` to +z, with `foot` going to the origin. */
export function standUpright(up: Vec3, foot: Vec3 = [0, 0, 0]): Placement {
  const axis = cross(up, [0, 0, 1]);
  const sine = length(axis);
  const about = sine < 1e-12 ? perpendiculars(up)[0] : scale(axis, 1 / sine);
  const rotation = rotationFromVector(scale(about, Math.atan2(sine, up[2])));
  return { rotation, translation: scale(rotate(rotation, foot), -1), scale: 1 };
}

export const placePoint = (placement: Placement, point: Vec3): Vec3 =>
  transformPoint(placement, scale(point, placement.scale));

export const unplacePoint = (placement: Placement, point: Vec3): Vec3 =>
  scale(transformPoint(invert(placement), point), 1 / placement.scale);
