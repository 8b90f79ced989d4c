import { compose, invert } from '../../geometry/rigid.ts';
import { toDegrees } from '../../geometry/vec3.ts';
import { mapCurve } from '../../nurbs/transform.ts';
import type { Point2, Segment } from '../slicing/contour.ts';
import { hasCrossing, regionsOf } from '../slicing/outline.ts';
import type { Extrusion, Feature } from './feature.ts';

const STEMS = { extrude: 'extrusion', revolve: 'revolution', sweep: 'sweep' };

/** Such as `extrusion-2`: the first of its kind that the tree does not have. */
export function freeId(kind: Feature['kind'], tree: Feature[]): string {
  for (let number = 1; ; number++) {
    const id = `${STEMS[kind]}-${number}`;
    if (tree.every((feature) => feature.id !== id)) return id;
  }
}

/** Both profiles in one feature, if the two are the same extrusion but for their place, as the holes of a pattern are. */
function merged(host: Feature, guest: Feature): Extrusion | undefined {
  if (host.kind !== 'extrude' || guest.kind !== 'extrude' || host.operation !== guest.operation) return undefined;
  const { rotation: m, translation: t } = compose(invert(host.frame), guest.frame);
  const isFlipped = m[8] < 0;
  const differences = [
    m[2],
    m[5],
    t[2] - (isFlipped ? host.height : 0),
    host.height - guest.height,
    host.draft,
    guest.draft,
    host.topScale - 1,
    guest.topScale - 1,
  ];
  if (differences.some((difference) => Math.abs(difference) > 1e-7)) return undefined;
  const move = ([x, y]: number[]): Point2 => [m[0] * x + m[1] * y + t[0], m[3] * x + m[4] * y + t[1]];
  const moveSegment = (segment: Segment): Segment => {
    if (segment.kind === 'line') return { ...segment, from: move(segment.from), to: move(segment.to) };
    if (segment.kind === 'spline') return { ...segment, curve: mapCurve(segment.curve, move) };
    const sense = isFlipped ? -1 : 1;
    return {
      ...segment,
      centre: move(segment.centre),
      start: toDegrees(Math.atan2(m[3], m[0])) + sense * segment.start,
      sweep: sense * segment.sweep,
    };
  };
  const profile = [
    ...host.profile,
    ...guest.profile.map((contour) => ({ ...contour, segments: contour.segments.map(moveSegment) })),
  ];
  const regions = regionsOf(profile);
  const areApart =
    regions.length === regionsOf(host.profile).length + regionsOf(guest.profile).length && !hasCrossing(profile);
  return areApart ? { ...host, profile: regions.flat() } : undefined;
}

/** Gathers the found features that form a pattern, and names them. The `given` ones stay as they are. */
export function tidyTree(tree: Feature[], given: Feature[]): Feature[] {
  const tidy: Feature[] = [];
  for (const feature of tree) {
    const sameRun = tidy.findLastIndex((other) => other.operation !== feature.operation) + 1;
    const hosts = given.includes(feature) ? [] : tidy.slice(sameRun).filter((host) => !given.includes(host));
    const [pattern] = hosts.flatMap((host) => merged(host, feature) ?? []);
    if (pattern) tidy[tidy.findIndex((host) => host.id === pattern.id)] = pattern;
    else tidy.push(given.includes(feature) ? feature : { ...feature, id: freeId(feature.kind, [...given, ...tidy]) });
  }
  return tidy;
}
