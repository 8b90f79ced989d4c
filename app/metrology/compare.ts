import { InputError } from '../errors.ts';
import { findStrays } from '../fitting/prepare/strays.ts';
import { countOf, filterPoints, type PointCloud } from '../geometry/cloud.ts';
import { middleOf, sizeOf } from '../geometry/far-origin.ts';
import { KdTree } from '../geometry/kd-tree.ts';
import { IDENTITY, type Rigid, transformPoint, transformPositions, vectorFromRotation } from '../geometry/rigid.ts';
import { distance, length, toDegrees } from '../geometry/vec3.ts';
import { type JobContext, quietContext } from '../parallel/job.ts';
import { bestFit } from './best-fit.ts';
import { type Deviation, summariseDeviation } from './deviation.ts';
import { faceBounds } from './model-mesh.ts';
import { projectorOf, type Reference } from './reference.ts';

export interface Comparison {
  /** Per point, positive outside the reference. */
  distances: Float32Array;
  deviation: Deviation;
  /** The identity without a best fit. */
  referenceFromCloud: Rigid;
}

const FEWEST_TO_FIT = 30;
const PROGRESS_POINTS = 20_000;

/** Strays are told by their neighbours alone, never by the reference, so no defect of the part is hidden. */
export function withoutStrays(cloud: PointCloud): PointCloud {
  const strays = findStrays(cloud.positions, new KdTree(cloud.positions));
  return filterPoints(cloud, (i) => !strays[i]);
}

/** The signed deviation of every point. A best fit first moves the cloud onto the reference, from any pose. */
export async function compareCloud(
  cloud: PointCloud,
  reference: Reference,
  options: { bestFit?: boolean } = {},
  context: JobContext = quietContext(),
): Promise<Comparison> {
  if (countOf(cloud) < (options.bestFit ? FEWEST_TO_FIT : 1))
    throw new InputError(
      `The cloud has ${countOf(cloud)} points, and a best fit needs ${FEWEST_TO_FIT}. Compare more of the object.`,
    );
  const projector = projectorOf(reference);
  if (options.bestFit) context.progress('Aligning', 0);
  const referenceFromCloud = options.bestFit ? bestFit(reference, projector, cloud.positions) : IDENTITY;
  const points = options.bestFit ? transformPositions(referenceFromCloud, cloud.positions) : cloud.positions;
  const distances = new Float32Array(countOf(cloud));
  for (let i = 0; i < distances.length; i++) {
    if (i % PROGRESS_POINTS === 0) context.progress('Measuring', 0.5 + (0.5 * i) / distances.length);
    distances[i] = projector.project(points[3 * i], points[3 * i + 1], points[3 * i + 2]);
  }
  return { distances, deviation: summariseDeviation(distances), referenceFromCloud };
}

/** What the best fit did, and what to check when the two do not look like the same object in the same place. */
export function comparisonNotes(
  cloud: PointCloud,
  reference: Reference,
  { deviation, referenceFromCloud }: Comparison,
): string[] {
  const size = sizeOf('faces' in reference ? faceBounds(reference) : reference.positions);
  const middle = middleOf(cloud.positions);
  const shift = distance(transformPoint(referenceFromCloud, middle), middle);
  const turn = toDegrees(length(vectorFromRotation(referenceFromCloud.rotation)));
  const fitted = shift > 0 || turn > 0;
  const notes = fitted
    ? [`The best fit moved the cloud by ${shift.toFixed(3)} mm and turned it by ${turn.toFixed(3)}°.`]
    : [];
  const ratio = sizeOf(cloud.positions) / size;
  const astray = deviation.median > 0.02 * size;
  if (ratio < 0.005 || (astray && (ratio > 5 || ratio < 0.15)))
    notes.push(`The cloud is ${Number(ratio.toPrecision(2))} times the size of the model. Check the unit of each.`);
  else if (astray)
    notes.push(
      `Most points lie far from the model. ${fitted ? 'Check that both are the same object.' : 'If they are in different frames, use the best fit.'}`,
    );
  return notes;
}
