import { gather } from '../../geometry/cloud.ts';
import { NormalEquations } from '../../geometry/least-squares.ts';
import { transformPositions } from '../../geometry/rigid.ts';
import { toLocal } from '../features/survey.ts';
import { samplePositions } from '../prepare/prepare-cloud.ts';
import { boundsOfProfile } from '../slicing/outline.ts';
import { type Meridian, matchMeridian } from './meridian.ts';

const HARMONICS = 4;
/** Per harmonic, phase and coordinate: the terms of a quadratic in radius and height. */
const TERMS = 6;
const SIZE = 2 * HARMONICS * TERMS;

/**
 * A real vessel is oval or bent by more than its wall is thick, and then the two sides of the wall overlap in
 * (radius, z). This finds that slow wave and gives a function that takes it out of positions, or nothing if there is none.
 */
export function findRounding(
  meridian: Meridian,
  positions: Float64Array,
): ((positions: Float64Array) => Float64Array) | undefined {
  const { min, max } = boundsOfProfile(meridian.profile);
  const terms = new Float64Array(SIZE);
  const fillTerms = (local: Float64Array, i: number): void => {
    const angle = Math.atan2(local[3 * i + 1], local[3 * i]);
    const r = Math.hypot(local[3 * i], local[3 * i + 1]) / max[0];
    const z = (2 * local[3 * i + 2] - min[1] - max[1]) / (max[1] - min[1] || 1);
    const shape = [1, r, z, r * r, r * z, z * z];
    for (let wave = 0; wave < 2 * HARMONICS; wave++) {
      const swing = r * Math.cos((1 + (wave >> 1)) * angle + ((wave & 1) * Math.PI) / 2);
      for (let k = 0; k < TERMS; k++) terms[TERMS * wave + k] = swing * shape[k];
    }
  };
  const few = samplePositions(positions, 9000);
  const { indices, distances, normals } = matchMeridian(meridian, few);
  if (indices.length < 20 * SIZE) return undefined;
  const matched = toLocal(meridian.frame, gather(few, 3, indices));
  const equations = new NormalEquations(2 * SIZE);
  const row = new Float64Array(2 * SIZE);
  for (const [i, distance] of distances.entries()) {
    fillTerms(matched, i);
    for (let k = 0; k < row.length; k++) row[k] = terms[k >> 1] * normals[2 * i + (k & 1)];
    equations.add(row, distance);
    // Points say nothing of a wave along the profile, so it is held near zero.
    for (let k = 0; k < row.length; k++) row[k] = terms[k >> 1] * normals[2 * i + 1 - (k & 1)] * (k & 1 ? -1 : 1);
    if (i % 4 === 0) equations.add(row, 0, 0.2);
  }
  const wave = equations.solve(1e-6);
  const explained = wave?.reduce((sum, value, k) => sum + value * equations.right[k], 0) ?? 0;
  if (!wave || explained < 0.15 * distances.reduce((sum, distance) => sum + distance * distance, 0)) return undefined;
  return (given) => {
    const local = toLocal(meridian.frame, given);
    for (let i = 0; i < local.length / 3; i++) {
      fillTerms(local, i);
      const [outwards, upwards] = [0, 1].map((axis) =>
        terms.reduce((sum, term, k) => sum + term * wave[2 * k + axis], 0),
      );
      const shrink = 1 - outwards / (Math.hypot(local[3 * i], local[3 * i + 1]) || 1);
      local.set([shrink * local[3 * i], shrink * local[3 * i + 1], local[3 * i + 2] - upwards], 3 * i);
    }
    return transformPositions(meridian.frame, local);
  };
}
