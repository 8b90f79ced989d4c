import { compose, IDENTITY, type Rigid } from '../../geometry/rigid.ts';
import type { Vec3 } from '../../geometry/vec3.ts';
import type { Contour, Profile } from '../slicing/contour.ts';

interface FeatureBase {
  /** Unique in its tree. */
  id: string;
  operation: 'add' | 'cut';
  /** The cloud's frame from the feature's own. */
  frame: Rigid;
  profile: Profile;
}

/** The profile, in (x, y) at z = 0, drawn up to z = height. */
export interface Extrusion extends FeatureBase {
  kind: 'extrude';
  height: number;
  /** Degrees by which every wall leans into the material on the way up. */
  draft: number;
  /** The size of the top profile over that of the bottom one, about the z axis. */
  topScale: number;
}

/** The profile, in (radius, z), turned about the z axis from the x axis on. */
export interface Revolution extends FeatureBase {
  kind: 'revolve';
  /** Degrees; 360 for a whole turn. */
  angle: number;
  /** The degrees, from the x axis on, that the points cover. The rest is inferred. */
  measuredAngle: number;
}

/** The profile, in (distance to the right of the path, z), carried along a path in the plane z = 0. */
export interface Sweep extends FeatureBase {
  kind: 'sweep';
  /** One spline. */
  path: Contour;
  /** Whether the ends of an open path are closed. */
  capped: boolean;
}

/** Plain data. A tree is a list: each feature is added to, or cut from, the result of those before it. */
export type Feature = Extrusion | Revolution | Sweep;

/** A feature that is not is a sheet, and can only be a tree of its own. */
export function isSolidFeature(feature: Feature): boolean {
  const hasEnds = feature.kind !== 'sweep' || feature.capped || feature.path.closed;
  return hasEnds && feature.profile.every((contour) => contour.closed);
}

export function transformFeature<F extends Feature>(pose: Rigid, feature: F): F {
  return { ...feature, frame: compose(pose, feature.frame) };
}

export function translateFeature<F extends Feature>(feature: F, offset: Vec3): F {
  return transformFeature({ ...IDENTITY, translation: offset }, feature);
}
