import { measureDistances } from '../fitting/assess/measure-distances.ts';
import { samplePositions } from '../fitting/prepare/prepare-cloud.ts';
import { findStrays } from '../fitting/prepare/strays.ts';
import { KdTree } from '../geometry/kd-tree.ts';
import { pointSpacing } from '../geometry/normals.ts';
import { principalAxes } from '../geometry/principal-axes.ts';
import type { Vec3 } from '../geometry/vec3.ts';
import type { Face } from '../nurbs/types.ts';
import type { Job } from '../parallel/job.ts';
import { selectIslands } from './islands.ts';
import { type Mask, maskWhere } from './mask.ts';
import { growPlane, selectNearPlane } from './select-shape.ts';
import { findTurntable, type Turntable } from './turntable.ts';

const SAMPLE = 120_000;

/** Wider than the space between two laser lines, and than the shadows that part a head from its body. */
function islandGap(sample: KdTree): number {
  const [a, b, c] = principalAxes(sample.positions).variances;
  return Math.max(6 * pointSpacing(sample), 0.08 * Math.sqrt(a + b + c));
}

/** The searches that are too slow for the window's own thread. Lengths in mm. */
export type Search =
  | { kind: 'strays' }
  | { kind: 'islands'; share: number; gap?: number }
  | { kind: 'near-flat'; seed: Vec3; reach: number }
  | { kind: 'near-model'; faces: Face[]; reach: number };

export const findPointsJob: Job<{ positions: Float64Array; search: Search }, Mask> = {
  name: 'edit.find',
  async run({ positions, search }, { pool, progress }) {
    progress('Searching the cloud', 0.2);
    const sample = (): KdTree => new KdTree(samplePositions(positions, SAMPLE));
    switch (search.kind) {
      case 'strays':
        return findStrays(positions, sample());
      case 'islands':
        return selectIslands(new KdTree(positions), search.gap ?? islandGap(sample()), search.share);
      case 'near-flat':
        return selectNearPlane(
          positions,
          growPlane(samplePositions(positions, SAMPLE), search.seed, search.reach),
          search.reach,
        );
      case 'near-model': {
        const distances = await measureDistances(search.faces, positions, pool);
        return maskWhere(distances.length, (i) => Math.abs(distances[i]) <= search.reach);
      }
    }
  },
};

export const findTurntableJob: Job<Float64Array, Turntable> = {
  name: 'edit.turntable',
  async run(positions, { progress }) {
    progress('Looking for the turntable', 0.2);
    return findTurntable(positions);
  },
};
