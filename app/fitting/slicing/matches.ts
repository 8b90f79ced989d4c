import { gather, indicesWhere } from '../../geometry/cloud.ts';
import { robustSigma } from '../../geometry/statistics.ts';
import type { ProfileIndex } from './profile-index.ts';

/** Points paired with their places on a profile. Each array has an entry, or an xy pair, per matched point. */
export interface Matches {
  index: ProfileIndex;
  /** Into the points as given. */
  indices: Uint32Array;
  contours: Uint32Array;
  along: Float64Array;
  distances: Float64Array;
  normals: Float64Array;
  feet: Float64Array;
  /** The robust deviation of the distances. */
  sigma: number;
}

/** Pairs flat xy points within `reach` of the profile with it. */
export function matchPoints(index: ProfileIndex, points: Float64Array, reach: number): Matches {
  const count = points.length / 2;
  const contours = new Uint32Array(count);
  const along = new Float64Array(count);
  const distances = new Float64Array(count);
  const normals = new Float64Array(2 * count);
  const feet = new Float64Array(2 * count);
  const indices = indicesWhere(count, (i) => {
    const x = points[2 * i];
    const y = points[2 * i + 1];
    if (!index.locate(x, y, 3 * reach) || Math.abs(index.distance) > reach) return false;
    contours[i] = index.contour;
    along[i] = index.along;
    distances[i] = index.distance;
    normals[2 * i] = index.normalX;
    normals[2 * i + 1] = index.normalY;
    feet[2 * i] = x - index.distance * index.normalX;
    feet[2 * i + 1] = y - index.distance * index.normalY;
    return true;
  });
  const all = { index, indices: contours.map((_, i) => i), contours, along, distances, normals, feet, sigma: 0 };
  return selectMatches(all, indices);
}

function selectMatches(matches: Matches, kept: Uint32Array): Matches {
  const distances = gather(matches.distances, 1, kept);
  return {
    index: matches.index,
    indices: kept.map((k) => matches.indices[k]),
    contours: kept.map((k) => matches.contours[k]),
    along: gather(matches.along, 1, kept),
    distances,
    normals: gather(matches.normals, 2, kept),
    feet: gather(matches.feet, 2, kept),
    sigma: robustSigma(distances) || 0,
  };
}

/** `keep` is given the place in the matches, not the point's index. */
export const filterMatches = (matches: Matches, keep: (k: number) => boolean): Matches =>
  selectMatches(matches, indicesWhere(matches.indices.length, keep));

/** How far each of the matched points, now at `moved`, lies along the normal from its old foot. */
export function offsetsOf({ normals, feet }: Matches, moved: Float64Array): Float64Array {
  const offsets = new Float64Array(moved.length / 2);
  for (let k = 0; k < offsets.length; k++) {
    offsets[k] =
      normals[2 * k] * (moved[2 * k] - feet[2 * k]) + normals[2 * k + 1] * (moved[2 * k + 1] - feet[2 * k + 1]);
  }
  return offsets;
}

/**
 * A function that takes from residuals, in place, whatever a change of the profile could explain: a straight trend on
 * each short stretch of it. Minimising the rest over a pose refines pose and profile together (variable projection).
 */
export function profileRemover({ index, contours, along }: Matches): (residuals: Float64Array) => Float64Array {
  const total = index.lengths.reduce((sum, length) => sum + length);
  const stretch = total / Math.min(1000, Math.max(4, along.length / 40));
  const sizes = index.lengths.map((length) => Math.ceil(length / stretch));
  const firsts = sizes.map((_, contour) => sizes.slice(0, contour).reduce((sum, size) => sum + size, 0));
  const bins = contours.map(
    (contour, k) => firsts[contour] + Math.min(sizes[contour] - 1, Math.max(0, Math.floor(along[k] / stretch))),
  );
  const sumsOf = (values: Float64Array, factors?: Float64Array): Float64Array => {
    const sums = new Float64Array(firsts[sizes.length - 1] + sizes[sizes.length - 1]);
    for (let k = 0; k < bins.length; k++) sums[bins[k]] += factors ? values[k] * factors[k] : values[k];
    return sums;
  };
  const counts = sumsOf(along.map(() => 1));
  const places = sumsOf(along);
  const centred = along.map((value, k) => value - places[bins[k]] / counts[bins[k]]);
  const spreads = sumsOf(centred, centred).map((sum) => sum + 1e-6 * stretch * stretch);
  return (residuals) => {
    const [levels, slopes] = [sumsOf(residuals), sumsOf(residuals, centred)];
    for (let k = 0; k < bins.length; k++) {
      residuals[k] -= levels[bins[k]] / counts[bins[k]] + (centred[k] * slopes[bins[k]]) / spreads[bins[k]];
    }
    return residuals;
  };
}
