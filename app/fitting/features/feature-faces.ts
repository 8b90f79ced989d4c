import { InputError } from '../../errors.ts';
import { frameFromAxes, IDENTITY, type Rigid, rotationAboutZ, transformPoint } from '../../geometry/rigid.ts';
import { toRadians } from '../../geometry/vec3.ts';
import { planeSurface, revolvedSurface, ruledSurface } from '../../nurbs/primitives.ts';
import { mapCurve, transformCurve, transformFace } from '../../nurbs/transform.ts';
import type { Face, NurbsCurve } from '../../nurbs/types.ts';
import type { Model } from '../model.ts';
import type { Profile, Segment } from '../slicing/contour.ts';
import { offsetProfile } from '../slicing/offset.ts';
import { boundsOfProfile, regionsOf, reverseContour, scaleProfile } from '../slicing/outline.ts';
import { curveOf, stationAt } from '../slicing/segment.ts';
import { sweptSurfaces } from '../sweep/swept-surfaces.ts';
import { type Extrusion, type Feature, isSolidFeature, type Revolution, type Sweep } from './feature.ts';

export const segmentsOf = (profile: Profile): Segment[] => profile.flatMap((contour) => contour.segments);

export const liesOnAxis = (segment: Segment): boolean =>
  segment.kind === 'line' && Math.abs(segment.from[0]) + Math.abs(segment.to[0]) < 1e-9;

/** The profile at the top of an extrusion, segment for segment. */
export function topProfile({ profile, height, draft, topScale }: Extrusion): Profile {
  const leaned = offsetProfile(profile, -height * Math.tan(toRadians(draft)));
  if (!leaned) {
    throw new InputError(
      `A draft of ${draft.toFixed(2)}° over ${height.toFixed(2)} mm makes the walls run into each other. Use less draft or less height.`,
    );
  }
  return topScale === 1 ? leaned : scaleProfile(leaned, topScale);
}

/** Plane faces that fill a profile in the xy plane of `frame`, facing along its z axis or against it. */
function capFaces(profile: Profile, frame: Rigid, facing: 1 | -1): Face[] {
  return regionsOf(profile).map((region) => {
    const { min, max } = boundsOfProfile(region);
    const margin = 0.02 * (max[0] - min[0] + max[1] - min[1]);
    const rangeV = facing === 1 ? [min[1] - margin, max[1] + margin] : [-max[1] - margin, margin - min[1]];
    const surface = planeSurface([0, 0, 0], [1, 0, 0], [0, facing, 0], [min[0] - margin, max[0] + margin], rangeV);
    const loops = region.map((contour) =>
      (facing === 1 ? contour : reverseContour(contour)).segments.map((segment) =>
        mapCurve(curveOf(segment), ([x, y]) => [x, facing * y]),
      ),
    );
    return transformFace(frame, { surface, loops });
  });
}

const atHeight = (height: number): Rigid => ({ ...IDENTITY, translation: [0, 0, height] });

function extrusionFaces(feature: Extrusion): Face[] {
  const top = topProfile(feature);
  const upper = segmentsOf(top).map((segment) => transformCurve(atHeight(feature.height), curveOf(segment)));
  const walls = segmentsOf(feature.profile).map((segment, i) => ({
    surface: ruledSurface(transformCurve(IDENTITY, curveOf(segment)), upper[i]),
  }));
  if (!isSolidFeature(feature)) return walls;
  return [...walls, ...capFaces(feature.profile, IDENTITY, -1), ...capFaces(top, atHeight(feature.height), 1)];
}

/** Where the profile stands, square to a plane path that passes `point` heading along `tangent`. Its z axis looks back. */
function profileFrame([x, y]: number[], [dx, dy]: number[]): Rigid {
  return frameFromAxes([dy, -dx, 0], [0, 0, 1], [-dx, -dy, 0], [x, y, 0]);
}

/** In the feature's own frame, where its profile starts (0) or ends (1). */
export function profileFrameOf(feature: Feature, end: 0 | 1): Rigid {
  if (feature.kind === 'extrude') return atHeight(end * feature.height);
  if (feature.kind === 'revolve') {
    const turn = { ...IDENTITY, rotation: rotationAboutZ(end * feature.angle) };
    return profileFrame([0, 0], transformPoint(turn, [0, 1, 0]));
  }
  const { point, tangent } = stationAt(feature.path.segments[0], end);
  return profileFrame(point, tangent);
}

const endFaces = (feature: Revolution | Sweep): Face[] => [
  ...capFaces(feature.profile, profileFrameOf(feature, 0), 1),
  ...capFaces(feature.profile, profileFrameOf(feature, 1), -1),
];

function revolutionFaces(feature: Revolution): Face[] {
  const sweep = feature.angle === 360 ? 2 * Math.PI : toRadians(feature.angle);
  const sides = segmentsOf(feature.profile)
    .filter((segment) => !liesOnAxis(segment))
    .map((segment) => ({ surface: revolvedSurface(curveOf(segment), 0, sweep) }));
  return feature.angle < 360 && isSolidFeature(feature) ? [...sides, ...endFaces(feature)] : sides;
}

function sweepFaces(feature: Sweep): Face[] {
  const sides = sweptSurfaces(feature.path, feature.profile).map((surface) => ({ surface }));
  return isSolidFeature(feature) && !feature.path.closed ? [...sides, ...endFaces(feature)] : sides;
}

/** The boundary of one feature on its own, in the cloud's frame. */
export function featureFaces(feature: Feature): Face[] {
  const faces =
    feature.kind === 'extrude'
      ? extrusionFaces(feature)
      : feature.kind === 'revolve'
        ? revolutionFaces(feature)
        : sweepFaces(feature);
  return faces.map((face) => transformFace(feature.frame, face));
}

/** The profile and the path, in the cloud's frame. */
export function featureCurves(feature: Feature): NurbsCurve[] {
  const profile = segmentsOf(feature.profile).map((segment) =>
    transformCurve(profileFrameOf(feature, 0), curveOf(segment)),
  );
  const path = feature.kind === 'sweep' ? feature.path.segments.map(curveOf) : [];
  return [...profile, ...path].map((curve) => transformCurve(feature.frame, curve));
}

export function featureModel(feature: Feature): Model {
  return {
    faces: featureFaces(feature),
    solid: isSolidFeature(feature),
    features: [feature],
    curves: featureCurves(feature),
  };
}
