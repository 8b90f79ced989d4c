import { sampleIndices } from '../geometry/random.ts';
import type { Rigid } from '../geometry/rigid.ts';
import type { Patch } from './patch.ts';

/** Points of one cloud paired with the surface of another, in the frame of the latter. */
export interface Matches {
  /** How many points were tried, and how many of them lie over the surface. */
  tried: number;
  count: number;
  /** xyz per match: the moved point, and the surface's normal under it. */
  points: Float64Array;
  normals: Float64Array;
  /** The height of the point over the surface. */
  residuals: Float64Array;
  sources: Uint32Array;
  targets: Uint32Array;
}

/** Normals further apart than 45° do not belong to the same piece of surface. */
const LEAST_COSINE = 0.7;

/** Pairs `samples` points of `source`, moved by `pose`, with `target`. Points beyond its rim have no match. */
export function matchPoints(source: Patch, target: Patch, pose: Rigid, samples: number, reach: number): Matches {
  const picked = sampleIndices(source.count, samples);
  const tried = picked.length;
  const [points, normals, residuals] = [
    new Float64Array(3 * tried),
    new Float64Array(3 * tried),
    new Float64Array(tried),
  ];
  const [sources, targets] = [new Uint32Array(tried), new Uint32Array(tried)];
  const { rotation: m, translation: t } = pose;
  const [from, to] = [source.positions, target.positions];
  let count = 0;
  for (const i of picked) {
    const x = m[0] * from[3 * i] + m[1] * from[3 * i + 1] + m[2] * from[3 * i + 2] + t[0];
    const y = m[3] * from[3 * i] + m[4] * from[3 * i + 1] + m[5] * from[3 * i + 2] + t[1];
    const z = m[6] * from[3 * i] + m[7] * from[3 * i + 1] + m[8] * from[3 * i + 2] + t[2];
    const nearest = target.tree.nearest(x, y, z, reach + target.spacing);
    if (nearest < 0) continue;
    const apart = target.tree.squaredDistances[0];
    const at = target.normalAt(nearest);
    const nx = target.normals[at];
    const ny = target.normals[at + 1];
    const nz = target.normals[at + 2];
    const height = nx * (x - to[at]) + ny * (y - to[at + 1]) + nz * (z - to[at + 2]);
    if (apart - height * height > (1.2 * target.spacing + 0.5 * Math.abs(height)) ** 2) continue;
    const own = source.normalAt(i);
    let cosine = 0;
    for (let k = 0; k < 3; k++) cosine += source.normals[own + k] * (m[k] * nx + m[3 + k] * ny + m[6 + k] * nz);
    if ((source.oriented && target.oriented ? cosine : Math.abs(cosine)) < LEAST_COSINE) continue;
    points[3 * count] = x;
    points[3 * count + 1] = y;
    points[3 * count + 2] = z;
    normals[3 * count] = nx;
    normals[3 * count + 1] = ny;
    normals[3 * count + 2] = nz;
    residuals[count] = height;
    sources[count] = i;
    targets[count++] = nearest;
  }
  return { tried, count, points, normals, residuals: residuals.subarray(0, count), sources, targets };
}
