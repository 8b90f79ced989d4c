import { seededRandom } from '../geometry/random.ts';
import { compose, frameFromAxes, invert, type Rigid, rotationAboutZ } from '../geometry/rigid.ts';
import { perpendiculars, vec3At } from '../geometry/vec3.ts';
import type { Patch } from './patch.ts';

const ANGLE_BINS = 12;
const TURN_BINS = 30;
/** A smooth shape has thousands of pairs alike; a sample of them says as much. */
const BUCKET_SIZE = 40;

function frameAt(patch: Patch, index: number): Rigid {
  const normal = vec3At(patch.normals, patch.normalAt(index) / 3);
  return frameFromAxes(...perpendiculars(normal), normal, vec3At(patch.positions, index));
}

/** For each other point: a key that no rigid motion changes, and its bearing about the first point's normal. */
function forPairsOf(patch: Patch, first: number, step: number, visit: (key: number, bearing: number) => void): void {
  const { rotation: m, translation: origin } = frameAt(patch, first);
  const { positions, normals } = patch;
  const bin = (cosine: number): number =>
    Math.floor((Math.acos(Math.max(-0.9999, Math.min(1, cosine))) * ANGLE_BINS) / Math.PI);
  for (let second = 0; second < patch.count; second++) {
    const at = patch.normalAt(second);
    const x = positions[at] - origin[0];
    const y = positions[at + 1] - origin[1];
    const z = positions[at + 2] - origin[2];
    const apart = Math.sqrt(x * x + y * y + z * z);
    if (apart < 1.5 * step) continue;
    const rise = bin((m[2] * x + m[5] * y + m[8] * z) / apart);
    const fall = bin((normals[at] * x + normals[at + 1] * y + normals[at + 2] * z) / apart);
    const between = bin(m[2] * normals[at] + m[5] * normals[at + 1] + m[8] * normals[at + 2]);
    const key = ((Math.floor(apart / step) * ANGLE_BINS + rise) * ANGLE_BINS + fall) * ANGLE_BINS + between;
    visit(key, Math.atan2(m[1] * x + m[4] * y + m[7] * z, m[0] * x + m[3] * y + m[6] * z));
  }
}

/** Per key: point, bearing, point, bearing, … */
function tabulatePairs(patch: Patch, step: number): Map<number, { seen: number; pairs: number[] }> {
  const table = new Map<number, { seen: number; pairs: number[] }>();
  const random = seededRandom(1);
  for (let first = 0; first < patch.count; first++) {
    forPairsOf(patch, first, step, (key, bearing) => {
      const bucket = table.get(key) ?? { seen: 0, pairs: [] };
      if (bucket.seen++ === 0) table.set(key, bucket);
      const slot = bucket.seen <= BUCKET_SIZE ? bucket.seen - 1 : random.below(bucket.seen);
      if (slot >= BUCKET_SIZE) return;
      bucket.pairs[2 * slot] = first;
      bucket.pairs[2 * slot + 1] = bearing;
    });
  }
  return table;
}

/**
 * Poses that may bring `moving` onto `fixed`, one per moving point, by the votes of point pairs that look alike.
 * Method: Drost, Ulrich, Navab and Ilic, "Model globally, match locally" (2010).
 */
export function voteForPoses(moving: Patch, fixed: Patch): { pose: Rigid; score: number }[] {
  const step = fixed.spacing;
  const table = tabulatePairs(fixed, step);
  const votes = new Uint16Array(fixed.count * TURN_BINS);
  return Array.from({ length: moving.count }, (_, first) => {
    votes.fill(0);
    let best = 0;
    forPairsOf(moving, first, step, (key, bearing) => {
      const pairs = table.get(key)?.pairs ?? [];
      for (let k = 0; k < pairs.length; k += 2) {
        const cell =
          pairs[k] * TURN_BINS + (Math.round(((pairs[k + 1] - bearing) / (2 * Math.PI) + 1) * TURN_BINS) % TURN_BINS);
        if (++votes[cell] > votes[best]) best = cell;
      }
    });
    const turn: Rigid = { rotation: rotationAboutZ((360 * (best % TURN_BINS)) / TURN_BINS), translation: [0, 0, 0] };
    return {
      pose: compose(compose(frameAt(fixed, Math.floor(best / TURN_BINS)), turn), invert(frameAt(moving, first))),
      score: votes[best],
    };
  });
}
