import { compose } from '../../geometry/rigid.ts';
import { addScaled, dot, normalise, scale, type Vec3 } from '../../geometry/vec3.ts';
import { boundsOfProfile, flattenContour, sizeOf } from '../slicing/outline.ts';
import { type End, endOn } from './candidate.ts';
import { alignedFrame, areParallel, datumsOf } from './datums.ts';
import { type Feature, translateFeature } from './feature.ts';
import { profileFrameOf } from './feature-faces.ts';
import { combined, featureField, fieldAt, treeField } from './feature-field.ts';
import { withNumber } from './feature-numbers.ts';
import { shifted } from './frames.ts';
import { circleProfile } from './sound-profile.ts';
import { frameAlong } from './survey.ts';
import { freeId } from './tidy-tree.ts';

/** Ends this close count as flush, and probes stand this far off a face. */
const FLUSH_MM = 0.01;

/** The lower end and the upper one; none for a sweep. */
function endsOf(feature: Feature): End[] {
  if (feature.kind === 'sweep') return [];
  const points = feature.profile.flatMap((contour) => flattenContour(contour));
  const { min, max } = boundsOfProfile(feature.profile);
  return ([0, 1] as const).map((end) => {
    const facing = end ? 1 : -1;
    if (feature.kind === 'extrude') {
      return endOn(compose(feature.frame, profileFrameOf(feature, end)), facing, feature.profile, 5 * FLUSH_MM, true);
    }
    const level = end ? max[1] : min[1];
    const radius = Math.max(...points.filter(([, z]) => Math.abs(z - level) < FLUSH_MM).map(([r]) => r));
    return endOn(shifted(feature.frame, [0, 0, level]), facing, circleProfile([0, 0], radius), 5 * FLUSH_MM, true);
  });
}

/** The feature with one end moved outwards. */
function withEndMoved(feature: Feature, end: number, change: number): Feature {
  const [low, high] = endsOf(feature);
  const taller = withNumber(feature, 'height', high.level + low.level + change);
  return end === 1 ? taller : translateFeature(taller, scale(low.heading, change));
}

/** What stands on a moved end goes with it, and a cut that passes through it still does. */
function following(other: Feature, host: Feature, moved: End, change: number): Feature {
  const ends = endsOf(other);
  if (ends.length === 0 || !areParallel(ends[0].heading, moved.heading)) return other;
  const far = dot(ends[1].heading, moved.heading) > 0 ? 1 : 0;
  const field = featureField(host);
  const overlaps = ends[far].rim.some(
    (point) => field(...addScaled(point, moved.heading, moved.level - ends[far].level - FLUSH_MM)) < 0,
  );
  if (!overlaps || ends[far].level < moved.level - FLUSH_MM) return other;
  const standsOnIt = -ends[1 - far].level > moved.level - FLUSH_MM;
  return standsOnIt ? translateFeature(other, scale(moved.heading, change)) : withEndMoved(other, far, change);
}

/** A boss grows at its free end, and a pocket at its floor. */
function withHeight(tree: Feature[], feature: Feature, height: number): Feature[] {
  withNumber(feature, 'height', height);
  const ends = endsOf(feature);
  const others = treeField(tree.filter((other) => other !== feature));
  const [low, high] = ends.map(({ rim, heading }) =>
    rim.every((point) => others(...addScaled(point, heading, FLUSH_MM)) < 0),
  );
  const end = low !== high && high === (feature.operation === 'add') ? 0 : 1;
  const change = height - ends[0].level - ends[1].level;
  return tree.map((other) => {
    if (other === feature) return withEndMoved(feature, end, change);
    return feature.operation === 'add' ? following(other, feature, ends[end], change) : other;
  });
}

/** The tree with one number of one feature changed. Throws an InputError if that leaves no sound shape. */
export function changeNumber(tree: Feature[], id: string, key: string, value: number): Feature[] {
  const feature = tree.find((candidate) => candidate.id === id);
  if (feature && feature.kind !== 'sweep' && key === 'height') return withHeight(tree, feature, value);
  return tree.map((other) => (other === feature ? withNumber(other, key, value) : other));
}

/** The tree with a round boss, or a hole through the wall, square to the solid at the point. */
export function withCylinder(tree: Feature[], operation: Feature['operation'], point: Vec3): Feature[] {
  const field = treeField(tree);
  const size = Math.max(...tree.map((feature) => sizeOf(feature.profile)));
  const slope = (axis: number): number =>
    field(...(point.with(axis, point[axis] + FLUSH_MM) as Vec3)) -
    field(...(point.with(axis, point[axis] - FLUSH_MM) as Vec3));
  const outwards = normalise([slope(0), slope(1), slope(2)]);
  const foot = addScaled(point, outwards, -field(...point));
  const diameter = Number((size / 15).toPrecision(1));
  let depth = diameter / 4;
  while (operation === 'cut' && depth < 10 * size && field(...addScaled(foot, outwards, -depth)) < 0)
    depth += diameter / 4;
  // Each starts a little behind the surface, which may curve away from it.
  const [heading, behind] = [scale(outwards, operation === 'cut' ? -1 : 1), diameter / 4];
  const frame = frameAlong(heading, addScaled(foot, heading, -behind));
  const cylinder: Feature = {
    kind: 'extrude',
    id: freeId('extrude', tree),
    operation,
    frame: alignedFrame(frame, datumsOf(tree), 0.02) ?? frame,
    profile: circleProfile([0, 0], diameter / 2),
    height: behind + (operation === 'cut' ? depth + behind : diameter),
    draft: 0,
    topScale: 1,
  };
  return [...tree, cylinder];
}

/** Per point: the place in the tree of the feature whose face it lies on, or -1 if it is farther than `band` from the solid. */
export function ownersOf(tree: Feature[], positions: Float64Array, band: number): Int16Array {
  const owners = new Int16Array(positions.length / 3);
  const distances = new Float64Array(owners.length).fill(Infinity);
  for (const [place, feature] of tree.entries()) {
    for (const [i, own] of fieldAt(featureField(feature, 2 * band), positions).entries()) {
      const next = combined(distances[i], own, feature.operation);
      if (next !== distances[i]) [distances[i], owners[i]] = [next, place];
    }
  }
  return owners.map((owner, i) => (Math.abs(distances[i]) <= band ? owner : -1));
}
