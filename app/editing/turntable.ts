import { InputError } from '../errors.ts';
import { boundsOf, gather, indicesWhere } from '../geometry/cloud.ts';
import { KdTree } from '../geometry/kd-tree.ts';
import { estimateNormals, pointSpacing } from '../geometry/normals.ts';
import { principalAxes } from '../geometry/principal-axes.ts';
import { sampleIndices } from '../geometry/random.ts';
import { quantile, robustSigma } from '../geometry/statistics.ts';
import {
  addScaled,
  distance,
  dot,
  type Plane,
  perpendiculars,
  scale,
  subtract,
  type Vec3,
  vec3At,
} from '../geometry/vec3.ts';
import type { Mask } from './mask.ts';
import { heightAbove, planeThrough, selectBelowPlane } from './select-shape.ts';

const SAMPLE = 20_000;
const TRIALS = 200;
const FLAT_COSINE = 0.9;

export interface Turntable {
  /** Its top, with the normal toward the object. */
  plane: Plane;
  /** On the plane, under the object. */
  foot: Vec3;
  /** The top and everything below it. */
  mask: Mask;
}

interface Sample {
  positions: Float64Array;
  normals: Float32Array;
  count: number;
  spacing: number;
}

interface Flat {
  plane: Plane;
  members: Uint32Array;
  /** The half thickness of the sheet of points. */
  margin: number;
}

function membersOf({ positions, normals, count }: Sample, plane: Plane, reach: number): Uint32Array {
  return indicesWhere(
    count,
    (i) =>
      Math.abs(heightAbove(plane, positions, i)) < reach &&
      Math.abs(dot(vec3At(normals, i), plane.normal)) > FLAT_COSINE,
  );
}

/** Refits a point's tangent plane to the points that agree with it, in a band that follows their noise. */
function settle(sample: Sample, seed: number): Flat | undefined {
  const normal = vec3At(sample.normals, seed);
  let plane: Plane = { normal, distance: dot(normal, vec3At(sample.positions, seed)) };
  let margin = sample.spacing;
  let members: Uint32Array = new Uint32Array();
  for (let round = 0; round < 8; round++) {
    members = membersOf(sample, plane, margin);
    if (members.length < 20) return undefined;
    plane = planeThrough(sample.positions, members);
    const sigma = robustSigma(Float64Array.from(members, (i) => heightAbove(plane, sample.positions, i)));
    margin = Math.min(2 * sample.spacing, Math.max(4 * sigma, 0.1 * sample.spacing));
  }
  return { plane, members, margin };
}

function largeFlats(sample: Sample): Flat[] {
  const flats: Flat[] = [];
  const taken = new Uint8Array(sample.count);
  for (const seed of sampleIndices(sample.count, TRIALS)) {
    const flat = taken[seed] ? undefined : settle(sample, seed);
    if (!flat || flat.members.length < 0.03 * sample.count) continue;
    for (const i of flat.members) taken[i] = 1;
    flats.push(flat);
  }
  return flats;
}

/**
 * How well a flat serves as the table, seen from the side of its normal. A table has the object standing on it and
 * shows around the object; the object's own flat face lies in the shadow of the rest, and a wall has nothing on it.
 */
function judge({ positions, count, spacing }: Sample, { plane, members, margin }: Flat): { score: number; foot: Vec3 } {
  const { centroid: centre, variances } = principalAxes(positions, members);
  const shadowOf = (i: number): Vec3 =>
    addScaled(vec3At(positions, i), plane.normal, -heightAbove(plane, positions, i));
  const radii = Float64Array.from(members, (i) => distance(shadowOf(i), centre));
  const radius = quantile(radii, 0.95);
  const inner = indicesWhere(count, (i) => distance(shadowOf(i), centre) < 0.9 * radius);
  const heights = Float64Array.from(inner, (i) => heightAbove(plane, positions, i));
  const above = inner.filter((_, k) => heights[k] > margin);
  const below = heights.filter((height) => height < -margin).length;
  const level = heights.length - above.length - below;
  // A slice of a curved surface is thick for its width, or shares its band with points that lean out of it.
  const sheet = margin < 0.04 * radius && level < 1.3 * radii.filter((out) => out < 0.9 * radius).length;
  const strip = variances[1] < 0.05 * variances[0];
  if (!sheet || strip || below > 0.15 * members.length || above.length < 0.01 * count)
    return { score: 0, foot: centre };

  const shadows = new KdTree(Float64Array.from(Array.from(above).flatMap(shadowOf)));
  const foot = principalAxes(shadows.positions).centroid;
  const showing = members.filter((i) => shadows.nearest(...shadowOf(i), 2 * spacing) < 0);
  const [x, y] = perpendiculars(plane.normal);
  const hourOf = (way: Vec3): number => Math.floor((6 / Math.PI) * Math.atan2(dot(way, y), dot(way, x)));
  const hours = new Set(Array.from(showing, (i) => hourOf(subtract(shadowOf(i), foot))));
  const standing = heights.filter((height) => height > margin && height < margin + 0.2 * radius).length;
  const fits = showing.length > 0.4 * members.length && hours.size >= 8 && standing > 0.01 * above.length;
  return { score: fits ? showing.length * above.length : 0, foot };
}

const turnedOver = (flat: Flat): Flat => ({
  ...flat,
  plane: { normal: scale(flat.plane.normal, -1), distance: -flat.plane.distance },
});

/** Finds the turntable or table top in a cloud of any pose and scale. */
export function findTurntable(allPositions: Float64Array): Turntable {
  const positions = gather(allPositions, 3, sampleIndices(allPositions.length / 3, SAMPLE));
  const { min, max } = boundsOf(positions);
  const tree = new KdTree(positions);
  const spacing = Math.max(pointSpacing(tree), 1e-4 * distance(min, max));
  const sample: Sample = { positions, normals: estimateNormals(tree), count: positions.length / 3, spacing };
  const [best] = largeFlats(sample)
    .flatMap((flat) => [flat, turnedOver(flat)])
    .map((flat) => ({ ...flat, ...judge(sample, flat) }))
    .sort((a, b) => b.score - a.score);
  if (!best?.score)
    throw new InputError('No turntable was found: no large flat surface has the object standing on it. Try Cut.');
  const { plane, foot, margin } = best;
  return { plane, foot, mask: selectBelowPlane(allPositions, { ...plane, distance: plane.distance + margin }) };
}
