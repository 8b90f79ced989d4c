import { gather, indicesWhere } from '../../geometry/cloud.ts';
import { KdTree } from '../../geometry/kd-tree.ts';
import { principalAxes } from '../../geometry/principal-axes.ts';
import { sampleIndices } from '../../geometry/random.ts';
import { median, rms, robustSigma } from '../../geometry/statistics.ts';
import { distance, type Vec3, vec3At } from '../../geometry/vec3.ts';

/** A connected part of the cloud that the model does not follow. */
export interface MissedRegion {
  /** The point of the region that is furthest from the model. */
  at: Vec3;
  /** Of all the points, 0 to 1. */
  share: number;
  rms: number;
}

export interface Deviation {
  rms: number;
  max: number;
  /** Lone points far from the model, among neighbours that lie on it. They are not in `rms` or `max`. */
  strays: number;
  worstRegionRms: number;
  /** Worst first. */
  missed: MissedRegion[];
  toleranceMet: boolean;
}

interface Region {
  members: Uint32Array;
  centre: Vec3;
  radius: number;
  rms: number;
}

const SAMPLE = 100_000;
const MOST_REGIONS = 256;
const FEWEST_IN_REGION = 100;

/** A far point is a stray only if its neighbours are not far too: a part that the model missed is error. */
function flagStrays(
  positions: Float64Array,
  distances: ArrayLike<number>,
  tree: KdTree,
  sampled: Float32Array,
  toleranceMm: number,
): Uint8Array {
  const strays = new Uint8Array(distances.length);
  const suspect = 4.5 * Math.max(toleranceMm, robustSigma(sampled));
  const nearby = new Float64Array(Math.min(15, sampled.length));
  for (let i = 0; i < strays.length; i++) {
    if (!(Math.abs(distances[i]) > suspect)) continue;
    tree.kNearest(positions[3 * i], positions[3 * i + 1], positions[3 * i + 2], nearby.length);
    for (let k = 0; k < nearby.length; k++) nearby[k] = Math.abs(sampled[tree.found[k]]);
    if (Math.abs(distances[i]) > 6 * median(nearby)) strays[i] = 1;
  }
  return strays;
}

/** The boxes of the tree at one depth: compact, and equally full. */
function splitRegions(order: Uint32Array, parts: number): Uint32Array[] {
  if (parts < 2 || order.length < 2 * FEWEST_IN_REGION) return [order];
  const middle = order.length >>> 1;
  return [order.subarray(0, middle), order.subarray(middle)].flatMap((half) => splitRegions(half, parts / 2));
}

function joinTouching(regions: Region[]): Region[][] {
  const touch = (a: Region, b: Region): boolean => distance(a.centre, b.centre) < 1.3 * (a.radius + b.radius);
  let groups: Region[][] = [];
  for (const region of regions) {
    const touching = groups.filter((group) => group.some((other) => touch(region, other)));
    groups = [...groups.filter((group) => !touching.includes(group)), [region, ...touching.flat()]];
  }
  return groups;
}

/** Judges signed distances overall and region by region. */
export function assessDeviation(positions: Float64Array, distances: Float32Array, toleranceMm: number): Deviation {
  const sample = sampleIndices(distances.length, SAMPLE);
  const tree = new KdTree(gather(positions, 3, sample));
  const sampled = gather(distances, 1, sample);
  const isStray = flagStrays(positions, distances, tree, sampled, toleranceMm);
  const inliers = gather(
    distances,
    1,
    indicesWhere(distances.length, (i) => !isStray[i]),
  );
  const regions = splitRegions(tree.order, MOST_REGIONS).map((all): Region => {
    const members = all.filter((k) => !isStray[sample[k]]);
    const { centroid, variances } = principalAxes(tree.positions, members);
    const radius = Math.sqrt(2 * (variances[0] + variances[1]));
    return { members, centre: centroid, radius, rms: rms(gather(sampled, 1, members)) };
  });
  // The RMS of n noisy distances is itself uncertain by 1 / √(2n), and some of many regions will be unlucky.
  const failing = regions.filter((region) => region.rms > toleranceMm * (1 + 3 / Math.sqrt(2 * region.members.length)));
  const missed = joinTouching(failing).map((group): MissedRegion => {
    const members = group.flatMap((region) => [...region.members]);
    const furthest = members.reduce((a, b) => (Math.abs(sampled[b]) > Math.abs(sampled[a]) ? b : a));
    return {
      at: vec3At(tree.positions, furthest),
      share: members.length / sample.length,
      rms: rms(gather(sampled, 1, members)),
    };
  });
  const overall = rms(inliers);
  return {
    rms: overall,
    max: inliers.reduce((most, value) => Math.max(most, Math.abs(value)), 0),
    strays: distances.length - inliers.length,
    worstRegionRms: Math.max(...regions.map((region) => region.rms)),
    missed: missed.sort((a, b) => b.share * b.rms ** 2 - a.share * a.rms ** 2),
    toleranceMet: overall <= toleranceMm && missed.length === 0,
  };
}
