import { NormalEquations } from '../../geometry/least-squares.ts';
import { robustSigma } from '../../geometry/statistics.ts';
import { distance, dot, vec3At } from '../../geometry/vec3.ts';
import { cylindrical } from '../cylindrical/cylindrical.ts';
import { extrude } from '../extrude/extrude.ts';
import { features } from '../features/features.ts';
import { suitablePartMethods } from '../features/suitability.ts';
import type { FitContext, FitInput, FitMethod, Settings } from '../method.ts';
import { diagonalOf, samplePositions } from '../prepare/prepare-cloud.ts';
import { revolve } from '../revolve/revolve.ts';
import { sections } from '../sections/sections.ts';
import { spherical } from '../spherical/spherical.ts';
import { sweep } from '../sweep/sweep.ts';

export interface Candidate {
  method: FitMethod;
  settings: Settings;
  /** Whether a small sample is enough to rule it out. Teeth, holes and steps need every point. */
  sampled: boolean;
}

function isSpherical({ cloud, toleranceMm, noiseMm }: FitInput): boolean {
  const positions = samplePositions(cloud.positions, 2000);
  const points = Array.from({ length: positions.length / 3 }, (_, i) => vec3At(positions, i));
  const equations = new NormalEquations(4);
  for (const point of points) equations.add([...point, 1], dot(point, point) / 2);
  const solved = equations.solve();
  if (!solved) return false;
  const centre = vec3At(solved, 0);
  const radius = Math.sqrt(2 * solved[3] + dot(centre, centre));
  const scatter = robustSigma(points.map((point) => distance(point, centre) - radius));
  return radius < 2 * diagonalOf(positions) && scatter < 1.5 * Math.max(toleranceMm, noiseMm);
}

/** The regular shapes that the cloud might be, the simplest first. Each is simpler than any free-form surface. */
export function regularCandidates(input: FitInput, context: FitContext): Candidate[] {
  const methods = { extrude, revolve, sweep, features };
  const parts = suitablePartMethods(input).filter((id) => id !== 'features' || context.solids);
  const candidates = parts.map((id) => ({
    method: methods[id],
    // Making a whole vessel of a piece is for the operator to ask.
    settings: id === 'revolve' && !input.floor ? { partial: true } : {},
    sampled: id === 'revolve' || id === 'sweep',
  }));
  return isSpherical(input) ? [{ method: spherical, settings: {}, sampled: false }, ...candidates] : candidates;
}

/** The free-form methods, which may hold the same shape with fewer control points than a refined surface. */
export const LIGHTER_CANDIDATES: Candidate[] = [
  { method: spherical, settings: {}, sampled: true },
  { method: cylindrical, settings: {}, sampled: true },
  { method: sections, settings: { refine: false }, sampled: true },
];
