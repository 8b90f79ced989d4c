import { KdTree } from '../../geometry/kd-tree.ts';
import { clamp, mean, robustSigma } from '../../geometry/statistics.ts';
import { vec3At } from '../../geometry/vec3.ts';
import { signedDistances } from '../../nurbs/signed-distance.ts';
import { assessDeviation, type Deviation } from '../assess/deviation.ts';
import { controlPointsOf } from '../assess/model-size.ts';
import type { FitInput } from '../method.ts';
import type { Model } from '../model.ts';
import { samplePositions } from '../prepare/prepare-cloud.ts';

const WITNESSES = 12_000;

export interface Verdict extends Deviation {
  /** The part of the RMS distance that neighbouring points share: error of shape, not noise. */
  shapeErrorMm: number;
  controlPoints: number;
}

/** Measures every candidate against the same points. */
export function judgeFor({ cloud, toleranceMm }: FitInput): (model: Model) => Verdict {
  const positions = samplePositions(cloud.positions, WITNESSES);
  const tree = new KdTree(positions);
  const twins = Array.from(
    { length: positions.length / 3 },
    (_, i) => tree.found[tree.kNearest(...vec3At(positions, i), 2) - 1],
  );
  return (model) => {
    const distances = signedDistances(model.faces, positions);
    const limit = 4 * Math.max(toleranceMm, robustSigma(distances));
    const clipped = distances.map((distance) => clamp(distance, -limit, limit));
    return {
      ...assessDeviation(positions, distances, toleranceMm),
      shapeErrorMm: Math.sqrt(Math.max(0, mean(clipped.map((distance, i) => distance * clipped[twins[i]])))),
      controlPoints: controlPointsOf(model),
    };
  };
}
