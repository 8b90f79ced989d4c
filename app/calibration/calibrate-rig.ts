import { InputError } from '../errors.ts';
import { median } from '../geometry/statistics.ts';
import type { Vec3 } from '../geometry/vec3.ts';
import { unlitPartner } from '../laser/unlit-partner.ts';
import type { JobContext } from '../parallel/job.ts';
import type { Pixel } from '../scan/camera.ts';
import type { Camera, Rig } from '../scan/rig.ts';
import type { Board, Frame } from '../scan/scan.ts';
import { boardPoints, LEAST_VIEWS } from './board.ts';
import { estimatePoses, withDisk, withSheet } from './estimate.ts';
import { type Observation, observeShot, type Shot, type Size, type View } from './observe.ts';
import { type Refinement, refineJointly } from './refine-jointly.ts';
import { type CalibrationReport, type Rejection, reportOn, viewResiduals } from './report.ts';
import { rigOf } from './rig-of.ts';
import { withVerdict } from './stored-verdict.ts';

export interface CalibrationInput {
  folder: string;
  board: Board;
  frames: Frame[];
  /** A lens calibrated earlier, to keep as it is. */
  camera?: Camera;
  diskRadius?: number;
}

export interface Calibration {
  rig: Rig;
  report: CalibrationReport;
}

/** A first lens model from the board's corners in several views. */
export type CameraFitter = (points: Vec3[], views: Pixel[][], size: Size) => Promise<Camera>;

/** More views of the board cost time, by the cube, and add nothing. */
const MOST_VIEWS = 120;
const FINDING_SHARE = 0.7;
const SPOILT = { timesUsual: 4, leastPx: 0.7, mostShare: 0.25 };

function shotsOf({ frames, folder }: CalibrationInput): Shot[] {
  const shots = new Map<Frame, Shot>();
  for (const frame of frames)
    if (frame.laser === undefined) shots.set(frame, { file: frame.file, angle: frame.angle, lit: [] });
  for (const [index, { file, laser }] of frames.entries()) {
    if (laser === undefined) continue;
    const partner = unlitPartner(frames, index);
    if (!partner)
      throw new InputError(
        `${file} in ${folder} has no frame at its angle with the lasers off. Add one, or remove it.`,
      );
    shots.get(partner)?.lit.push({ file, laser });
  }
  if (shots.size > MOST_VIEWS)
    throw new InputError(`${folder} has ${shots.size} views of the board. Keep at most ${MOST_VIEWS}.`);
  return [...shots.values()];
}

async function observeAll(input: CalibrationInput, context: JobContext): Promise<Observation[]> {
  const { folder, board } = input;
  const shots = shotsOf(input);
  let done = 0;
  context.progress('Finding the board', 0);
  const observations = await Promise.all(
    shots.map(async (shot) => {
      const observation = await context.pool.run(observeShot, { folder, board, shot });
      context.progress('Finding the board', (FINDING_SHARE * ++done) / shots.length);
      return observation;
    }),
  );
  const { width, height } = input.camera ?? observations[0]?.size ?? {};
  const odd = observations.find(({ size }) => size.width !== width || size.height !== height);
  if (odd) {
    throw new InputError(
      `${odd.file} in ${folder} is ${odd.size.width} × ${odd.size.height} pixels, but ${width} × ${height} were expected. Take every view at one size and one way up.`,
    );
  }
  return observations;
}

function requireViews(folder: string, views: View[], rejected: Rejection[]): void {
  if (views.length >= LEAST_VIEWS) return;
  const countOf = ({ cause }: Rejection): number => rejected.filter((other) => other.cause === cause).length;
  const [commonest] = rejected.toSorted((a, b) => countOf(b) - countOf(a));
  throw new InputError(
    `The board was found in ${views.length} of the ${views.length + rejected.length} views in ${folder}; ${LEAST_VIEWS} are needed. ${commonest ? `${commonest.file}: ${commonest.message}` : 'Add views.'}`,
  );
}

/** Disk, then laser planes, then all together. */
function solve({ board, frames, camera: held }: CalibrationInput, camera: Camera, views: View[]): Refinement {
  let estimate = estimatePoses(board, camera, views);
  if (frames.some((frame) => frame.angle !== undefined)) estimate = withDisk(estimate);
  const lasers = [...new Set(frames.flatMap((frame) => frame.laser ?? []))].sort((a, b) => a - b);
  for (const laser of lasers) estimate = withSheet(estimate, laser);
  return refineJointly(estimate, held !== undefined);
}

/** The few views that fit far worse than the rest. Many such are a fault of the whole, and stay in the verdict. */
function spoiltViews({ estimate }: Refinement): Rejection[] {
  const residuals = viewResiduals(estimate);
  const limit = Math.max(SPOILT.leastPx, SPOILT.timesUsual * median(residuals));
  const spoilt = estimate.views.flatMap(({ file }, i) => {
    const message = `It misses the model by ${residuals[i].toFixed(1)} px: the board moved or bent.`;
    return residuals[i] > limit ? [{ file, cause: 'misfit', message }] : [];
  });
  return spoilt.length <= SPOILT.mostShare * residuals.length ? spoilt : [];
}

/** Calibrates as much as the frames allow: the lens, the disk if some have angles, and each laser that was lit. */
export async function calibrateRig(
  input: CalibrationInput,
  fitCamera: CameraFitter,
  context: JobContext,
): Promise<Calibration> {
  const { folder, board, frames } = input;
  if (board.height === undefined && frames.some((frame) => frame.angle !== undefined)) {
    throw new InputError(
      `The board's height for ${folder} is not known. Give the height of its lowest inner corners above the disk.`,
    );
  }
  const observations = await observeAll(input, context);
  const views = observations.flatMap((view) => (view.corners ? [view] : []));
  const rejected: Rejection[] = observations.flatMap(({ file, failure }) => (failure ? [{ file, ...failure }] : []));
  requireViews(folder, views, rejected);

  context.progress('Fitting the lens', FINDING_SHARE);
  const camera =
    input.camera ??
    (await fitCamera(
      boardPoints(board),
      views.map((view) => view.corners),
      views[0].size,
    ));
  context.progress('Refining', 0.85);
  let refinement = solve(input, camera, views);
  const spoilt = spoiltViews(refinement);
  if (spoilt.length > 0) {
    const sound = views.filter((view) => !spoilt.some(({ file }) => file === view.file));
    refinement = solve(input, refinement.estimate.camera, sound);
  }
  const report = reportOn(refinement, [...rejected, ...spoilt], input.camera !== undefined);
  return {
    rig: withVerdict(rigOf(refinement.estimate, input.diskRadius), 'board', report.quality, report.errorMm),
    report,
  };
}
