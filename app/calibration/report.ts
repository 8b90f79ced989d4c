import { mean, rms } from '../geometry/statistics.ts';
import type { Quality } from '../quality.ts';
import { boardPoints } from './board.ts';
import { cornerResiduals } from './board-pose.ts';
import { type Coverage, coverageOf } from './coverage.ts';
import { type Estimate, stripeMisfits, stripePixels } from './estimate.ts';
import { angleErrors, type Refinement } from './refine-jointly.ts';
import { uncertaintyOf } from './uncertainty.ts';
import { verdictOn } from './verdict.ts';

export interface Rejection {
  file: string;
  cause: string;
  message: string;
}

export interface Residuals {
  /** Root mean square distance between the found corners and the model's. */
  cornersPx: number;
  /** The same on the board. */
  cornersMm: number;
  /** Per laser: root mean square distance of its stripes from its plane. */
  lasers: { laser: number; mm: number }[];
  /** Root mean square difference between the commanded angles and those seen. */
  anglesDegrees?: number;
}

export interface Findings {
  residuals: Residuals;
  /** One standard deviation of a measured point, from the uncertainty of the calibration itself. */
  uncertaintyMm: number;
  focalUncertaintyPercent: number;
  coverage: Coverage;
  views: { file: string; angle?: number; residualPx: number }[];
  rejected: Rejection[];
  /** Degrees turned per degree commanded. */
  turnRatio?: number;
  /** The lens was taken from an earlier calibration. */
  cameraHeld: boolean;
}

export interface CalibrationReport extends Findings {
  /** The error to expect in a scan from this calibration. */
  errorMm: number;
  quality: Quality;
}

export const viewResiduals = ({ board, camera, views, poses }: Estimate): number[] =>
  views.map((view, i) => Math.SQRT2 * rms(cornerResiduals(camera, poses[i], boardPoints(board), view.corners)));

function laserResiduals({ camera, views, poses, sheets }: Estimate): Residuals['lasers'] {
  return sheets.map((sheet) => ({
    laser: sheet.laser,
    mm: rms(views.flatMap((view, i) => stripeMisfits(camera, poses[i], sheet, stripePixels(view, sheet.laser)))),
  }));
}

function turnRatio(commanded: number[], measured: number[]): number {
  const middle = mean(commanded);
  const moment = (angles: number[]): number => mean(angles.map((angle, i) => angle * (commanded[i] - middle)));
  return moment(measured) / moment(commanded);
}

export function reportOn(refinement: Refinement, rejected: Rejection[], cameraHeld: boolean): CalibrationReport {
  const { estimate } = refinement;
  const { camera, views, poses, disk } = estimate;
  const perView = viewResiduals(estimate);
  const { pointMm, focalShare } = uncertaintyOf(refinement);
  const findings: Findings = {
    residuals: {
      cornersPx: rms(perView),
      cornersMm: rms(perView.map((px, i) => (px * poses[i].translation[2]) / camera.fx)),
      lasers: laserResiduals(estimate),
      anglesDegrees: disk && rms(angleErrors(disk)),
    },
    uncertaintyMm: pointMm,
    focalUncertaintyPercent: 100 * focalShare,
    coverage: coverageOf(
      views.map((view) => view.corners),
      camera,
    ),
    views: views.map(({ file, angle }, i) => ({ file, angle, residualPx: perView[i] })),
    rejected,
    turnRatio: disk && turnRatio(disk.commanded, disk.measured),
    cameraHeld,
  };
  return { ...findings, ...verdictOn(findings) };
}
