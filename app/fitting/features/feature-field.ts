import { invert } from '../../geometry/rigid.ts';
import { toRadians } from '../../geometry/vec3.ts';
import type { Contour, Profile } from '../slicing/contour.ts';
import { boundsOfProfile } from '../slicing/outline.ts';
import { apart } from '../slicing/point2.ts';
import { ProfileIndex } from '../slicing/profile-index.ts';
import { type Extrusion, type Feature, isSolidFeature, type Revolution, type Sweep } from './feature.ts';
import { liesOnAxis } from './feature-faces.ts';

/** The signed distance from a solid, positive outside: exact near its faces, and of the right sign elsewhere. */
export type Field = (x: number, y: number, z: number) => number;

/** Exact within `near` of the profile, and rough beyond. An open profile has an inside only if it is `sided`. */
function profileField(profile: Profile, near: number, sided: boolean): (x: number, y: number) => number {
  const [fine, coarse] = [new ProfileIndex(profile), new ProfileIndex(profile, true)];
  const { min, max } = boundsOfProfile(profile);
  const reach = near + 0.005 * apart(min, max);
  return (x, y) => {
    const outside = Math.max(min[0] - x, x - max[0], min[1] - y, y - max[1]);
    if (outside > near && profile[0].closed) return outside;
    const index = fine.locate(x, y, reach) ? fine : coarse;
    if (index === coarse) coarse.locate(x, y);
    return sided ? index.distance : Math.hypot(index.distance, index.beyond);
  };
}

function extrusionField(feature: Extrusion, near: number): Field {
  const { height, topScale } = feature;
  const [lean, cosine] = [Math.tan(toRadians(feature.draft)), Math.cos(toRadians(feature.draft))];
  const across = profileField(feature.profile, near + Math.abs(lean) * height, true);
  const solid = isSolidFeature(feature);
  return (x, y, z) => {
    const past = Math.max(-z, z - height);
    if (past > near) return past;
    const scale = 1 + ((topScale - 1) * Math.min(height, Math.max(0, z))) / height;
    const wall = (scale * across(x / scale, y / scale) + z * lean) * cosine;
    return Math.max(solid ? wall : Math.abs(wall), past);
  };
}

/** The axis is no face, so a contour is opened where it runs along it. */
function offAxis(contour: Contour): Contour {
  const at = contour.segments.findIndex(liesOnAxis);
  if (at < 0) return contour;
  return { segments: [...contour.segments.slice(at + 1), ...contour.segments.slice(0, at)], closed: false };
}

function revolutionField(feature: Revolution, near: number): Field {
  const across = profileField(feature.profile.map(offAxis), near, isSolidFeature(feature));
  const { min, max } = boundsOfProfile(feature.profile);
  const half = toRadians(feature.angle) / 2;
  return (x, y, z) => {
    const radius = Math.sqrt(x * x + y * y);
    const outside = Math.max(radius - max[0], min[1] - z, z - max[1]);
    if (outside > near) return outside;
    const side = across(radius, z);
    if (feature.angle === 360) return side;
    const fromMiddle = Math.acos(Math.max(-1, Math.min(1, (x * Math.cos(half) + y * Math.sin(half)) / radius || 0)));
    return Math.max(side, radius * Math.sin(Math.max(-1.5, Math.min(1.5, fromMiddle - half))));
  };
}

function sweepField(feature: Sweep, near: number): Field {
  const path = new ProfileIndex([feature.path]);
  const across = profileField(feature.profile, near, isSolidFeature(feature));
  return (x, y, z) => {
    path.locate(x, y);
    const side = across(path.distance, z);
    const past = feature.path.closed ? -Infinity : Math.max(-path.along, path.along - path.lengths[0]);
    return Math.max(side, past);
  };
}

/** Exact within `near` of the feature. A sheet has no inside, so its distances are never negative. */
export function featureField(feature: Feature, near = Infinity): Field {
  const local =
    feature.kind === 'extrude'
      ? extrusionField(feature, near)
      : feature.kind === 'revolve'
        ? revolutionField(feature, near)
        : sweepField(feature, near);
  const { rotation: m, translation: t } = invert(feature.frame);
  return (x, y, z) =>
    local(
      m[0] * x + m[1] * y + m[2] * z + t[0],
      m[3] * x + m[4] * y + m[5] * z + t[1],
      m[6] * x + m[7] * y + m[8] * z + t[2],
    );
}

/** At each of the flat xyz positions. */
export function fieldAt(field: Field, positions: Float64Array): Float64Array {
  const values = new Float64Array(positions.length / 3);
  for (let i = 0; i < values.length; i++)
    values[i] = field(positions[3 * i], positions[3 * i + 1], positions[3 * i + 2]);
  return values;
}

/** The distance from the solid so far, after one more feature at distance `own`. */
export const combined = (soFar: number, own: number, operation: Feature['operation']): number =>
  operation === 'add' ? Math.min(soFar, own) : Math.max(soFar, -own);

export function treeField(features: Feature[], near = Infinity): Field {
  const fields = features.map((feature) => featureField(feature, near));
  return (x, y, z) =>
    fields.reduce((soFar, field, i) => combined(soFar, field(x, y, z), features[i].operation), Infinity);
}
