import { countOf, gather } from '../../geometry/cloud.ts';
import { KdTree } from '../../geometry/kd-tree.ts';
import { sampleIndices } from '../../geometry/random.ts';
import { clamp, mean, robustSigma } from '../../geometry/statistics.ts';
import { vec3At } from '../../geometry/vec3.ts';
import { signedDistances } from '../../nurbs/signed-distance.ts';
import { assessDeviation, type Deviation } from '../assess/deviation.ts';

import type { FitInput, Fitted } from '../method.ts';

const WITNESSES = 12_000;

export interface Verdict extends Deviation {
  /** The part of the RMS distance that neighbouring points share: error of shape, not noise. */
  shapeErrorMm: number;
}

/** Measures every candidate against the same points. */
export function judgeFor({ cloud, toleranceMm }: FitInput): (fitted: Fitted) => Verdict {
  const witnesses = sampleIndices(countOf(cloud), WITNESSES);
  const positions = gather(cloud.positions, 3, witnesses);
  const tree = new KdTree(positions);
  const twins = Array.from(
    { length: positions.length / 3 },
    (_, i) => tree.found[tree.kNearest(...vec3At(positions, i), 2) - 1],
  );
  return ({ model, distances: own }) => {
    const known = own?.length === countOf(cloud) ? gather(own, 1, witnesses) : undefined;
    const distances = known?.every(Number.isFinite) ? known : signedDistances(model.faces, positions);
    const limit = 4 * Math.max(toleranceMm, robustSigma(distances));
    const clipped = distances.map((distance) => clamp(distance, -limit, limit));
    return {
      ...assessDeviation(positions, distances, toleranceMm),
      shapeErrorMm: Math.sqrt(Math.max(0, mean(clipped.map((distance, i) => distance * clipped[twins[i]])))),
    };
  };
}
