import { invert, type Rigid, rotate, transformPoint } from '../../geometry/rigid.ts';
import { cross, dot, length, normalise, type Plane, scale, toDegrees, type Vec3 } from '../../geometry/vec3.ts';
import type { Point2, Profile, Segment } from '../slicing/contour.ts';
import { rejoin } from '../slicing/offset.ts';
import { hasCrossing } from '../slicing/outline.ts';
import { apart, inner, minus, rightOf, step, turn } from '../slicing/point2.ts';
import { isCircle, stationAt } from '../slicing/segment.ts';
import type { Feature } from './feature.ts';
import { liesOnAxis, segmentsOf } from './feature-faces.ts';
import { planeIn, turned } from './frames.ts';
import { axisOf } from './survey.ts';

/**
 * The planes and axes of the features so far. A new feature that agrees with one within the noise takes it exactly:
 * that is what the designer meant, and faces a micron apart would leave slivers in the Booleans.
 */
export interface Datums {
  planes: Plane[];
  axes: { point: Vec3; direction: Vec3; radius?: number }[];
}

const EXACT = 1e-9;

export const areParallel = (a: Vec3, b: Vec3): boolean => length(cross(a, b)) < EXACT;

function addSegment(datums: Datums, feature: Feature, segment: Segment): void {
  const { frame } = feature;
  const direction = axisOf(frame);
  const addPlane = (local: Vec3, point: Vec3): void => {
    const normal = rotate(frame.rotation, local);
    datums.planes.push({ normal, distance: dot(normal, transformPoint(frame, point)) });
  };
  if (feature.kind === 'revolve' && segment.kind === 'line' && !liesOnAxis(segment)) {
    const [[radius, z], to] = [segment.from, segment.to];
    if (Math.abs(to[1] - z) < EXACT) addPlane([0, 0, 1], [0, 0, z]);
    if (Math.abs(to[0] - radius) < EXACT) datums.axes.push({ point: frame.translation, direction, radius });
  }
  if (feature.kind !== 'extrude') return;
  const isUpright = feature.draft === 0 && feature.topScale === 1;
  if (segment.kind === 'arc') {
    const point = transformPoint(frame, [...segment.centre, 0]);
    datums.axes.push({ point, direction, radius: isUpright ? segment.radius : undefined });
  }
  if (segment.kind === 'line' && isUpright)
    addPlane([...rightOf(stationAt(segment, 0).tangent), 0], [...segment.from, 0]);
}

export function datumsOf(features: Feature[]): Datums {
  const datums: Datums = { planes: [], axes: [] };
  for (const feature of features) {
    const normal = axisOf(feature.frame);
    const distance = dot(normal, feature.frame.translation);
    if (feature.kind === 'revolve') datums.axes.push({ point: feature.frame.translation, direction: normal });
    if (feature.kind === 'extrude')
      datums.planes.push({ normal, distance }, { normal, distance: distance + feature.height });
    for (const segment of segmentsOf(feature.profile)) addSegment(datums, feature, segment);
  }
  return datums;
}

/** The frame turned about its origin onto the first datum direction within `angle` radians, if there is one. */
export function alignedFrame(frame: Rigid, { planes, axes }: Datums, angle: number): Rigid | undefined {
  const local = [...planes.map((plane) => plane.normal), ...axes.map((axis) => axis.direction)]
    .map((direction) => rotate(invert(frame).rotation, direction))
    .find(([x, y]) => Math.hypot(x, y) < angle);
  if (!local) return undefined;
  const about = cross([0, 0, Math.sign(local[2])], local);
  return turned(frame, scale(normalise(about), Math.asin(length(about))));
}

/** Where the datum axes along the frame's z pierce its xy plane. */
export function centresIn(frame: Rigid, { axes }: Datums): { centre: Point2; radius?: number }[] {
  return axes
    .filter(({ direction }) => areParallel(direction, axisOf(frame)))
    .map(({ point, radius }) => ({ centre: transformPoint(invert(frame), point).slice(0, 2) as Point2, radius }));
}

function alignedSegment(segment: Segment, frame: Rigid, datums: Datums, slack: number): Segment {
  if (segment.kind === 'line') {
    for (const { normal, distance } of datums.planes.map((plane) => planeIn(frame, plane))) {
      const across: Point2 = [normal[0], normal[1]];
      const [first, second] = [segment.from, segment.to].map((end) => distance - inner(across, end));
      if (Math.abs(normal[2]) > EXACT || Math.max(Math.abs(first), Math.abs(second)) > slack) continue;
      return { ...segment, from: step(segment.from, across, first), to: step(segment.to, across, second) };
    }
  }
  if (segment.kind !== 'arc') return segment;
  const centres = centresIn(frame, datums);
  const places = [0, 0.5, 1].map((share) => stationAt(segment, share).point);
  const same = centres.find(({ centre, radius = -1 }) =>
    places.every((place) => Math.abs(apart(place, centre) - radius) < slack),
  );
  if (same?.radius) {
    const start = isCircle(segment) ? 0 : toDegrees(turn([1, 0], minus(places[0], same.centre)));
    return {
      ...segment,
      centre: same.centre,
      radius: same.radius,
      start,
      sweep: isCircle(segment) ? segment.sweep : (segment.sweep * segment.radius) / same.radius,
    };
  }
  const concentric = isCircle(segment) && centres.find(({ centre }) => apart(centre, segment.centre) < slack / 2);
  return concentric ? { ...segment, centre: concentric.centre } : segment;
}

/** An extrusion's profile with its walls moved onto the datums that they lie within `slack` of. */
export function alignedProfile(profile: Profile, frame: Rigid, datums: Datums, slack: number): Profile {
  const aligned = profile.map((contour) => {
    const segments = contour.segments.map((segment) => alignedSegment(segment, frame, datums, slack));
    return rejoin(segments, contour.closed, slack) ?? contour;
  });
  return hasCrossing(aligned) ? profile : aligned;
}
