import { InputError } from '../../errors.ts';
import { boundsOf, countOf, gather, indicesWhere, type PointCloud, selectPoints } from '../../geometry/cloud.ts';
import { KdTree } from '../../geometry/kd-tree.ts';
import { principalAxes } from '../../geometry/principal-axes.ts';
import { sampleIndices } from '../../geometry/random.ts';
import { median } from '../../geometry/statistics.ts';
import { distance, scale, type Vec3 } from '../../geometry/vec3.ts';
import { groupByKeys } from '../../geometry/voxel-index.ts';
import { translatePositions } from '../translate.ts';
import { estimateNoise, type Noise } from './noise.ts';
import { findStrays } from './strays.ts';

const FEWEST_POINTS = 30;
const SAMPLE = 120_000;

export interface PreparedCloud {
  /** Less `origin`, and without duplicates or strays. */
  cloud: PointCloud;
  origin: Vec3;
  /** Per point as given: its place in `cloud` (a duplicate shares its twin's), or -1 when it was rejected. */
  places: Int32Array;
  duplicates: number;
  strays: number;
  noise: Noise;
  /** The diagonal of the bounding box. */
  sizeMm: number;
}

export const samplePositions = (positions: Float64Array, wanted: number): Float64Array =>
  gather(positions, 3, sampleIndices(positions.length / 3, wanted));

export function diagonalOf(positions: Float64Array): number {
  const { min, max } = boundsOf(positions);
  return distance(min, max);
}

function refuseTooFew(distinct: number, given: number): void {
  if (distinct >= FEWEST_POINTS) return;
  const repeats = distinct < given ? ` (the other ${given - distinct} are duplicates or not numbers)` : '';
  throw new InputError(
    `Too few points: the cloud has ${distinct}${repeats}, and a surface needs at least ${FEWEST_POINTS}. ` +
      'Scan again, or select more of the cloud.',
  );
}

function refuseCollinear(positions: Float64Array, noise: Noise): void {
  const [along, across] = principalAxes(positions).variances.map(Math.sqrt);
  if (across > 1e-5 * along && (across > 2 * noise.fineMm || across > 0.02 * along)) return;
  throw new InputError(
    'The points are collinear: they lie along one line, and no surface follows from that. ' +
      'Scan the object from more angles, or select more of the cloud.',
  );
}

/** The median, which strays cannot drag, in whole millimetres so that moving there and back loses nothing. */
function centreOf(positions: Float64Array): Vec3 {
  const sample = samplePositions(positions, 5000);
  return [0, 1, 2].map((axis) => Math.round(median(sample.filter((_, k) => k % 3 === axis))) + 0) as Vec3;
}

/** Makes any cloud fit for a method, or says why no surface can be made of it. */
export function prepareCloud(given: PointCloud): PreparedCloud {
  const all = given.positions;
  const twins = groupByKeys(new Int32Array(all.buffer, all.byteOffset, 2 * all.length), 6);
  const distinct = twins.first.filter((i) => Number.isFinite(all[3 * i] + all[3 * i + 1] + all[3 * i + 2]));
  refuseTooFew(distinct.length, countOf(given));
  const unique = gather(all, 3, distinct);
  const origin = centreOf(unique);
  const centred = translatePositions(unique, scale(origin, -1));
  const sample = new KdTree(samplePositions(centred, SAMPLE));
  const noise = estimateNoise(sample);
  const isStray = findStrays(centred, sample);
  const inliers = indicesWhere(distinct.length, (i) => !isStray[i]);
  const kept = inliers.map((i) => distinct[i]);
  const positions = gather(centred, 3, inliers);
  refuseCollinear(samplePositions(positions, SAMPLE), noise);
  const places = new Int32Array(countOf(given)).fill(-1);
  for (let place = 0; place < kept.length; place++) places[kept[place]] = place;
  for (let i = 0; i < places.length; i++) places[i] = places[twins.first[twins.voxelOf[i]]];
  return {
    cloud: { ...selectPoints(given, kept), positions },
    origin,
    places,
    duplicates: countOf(given) - twins.first.length,
    strays: twins.first.length - kept.length,
    noise,
    sizeMm: diagonalOf(positions),
  };
}
