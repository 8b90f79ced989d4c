import type { Quality } from '../quality.ts';
import type { Findings } from './report.ts';
import { OBJECT_SIZE_MM } from './uncertainty.ts';

export const GRADES: Quality['grade'][] = ['good', 'fair', 'poor'];

/** The limits of good and of fair. */
const ERROR_MM = [0.25, 0.6];
const CORNERS_MM = [0.15, 0.4];
const LASER_MM = [0.12, 0.3];
const FOCAL_PERCENT = [0.3, 1];
const ANGLES_DEGREES = [0.5, 1.5];
const TURN_RATIO_ERROR = [0.01, 0.02];
const UNCOVERED = [0.6, 0.8];
/** A laser about 30° from the camera turns a distance from its plane into twice as much depth. */
const DEPTH_PER_OFFSET = 2;

/** What is not a number is poor. */
const rank = (value: number, [good, fair]: number[]): number => (value <= good ? 0 : value <= fair ? 1 : 2);

/** Each concern as its rank among the grades, and what to do about it. */
function concernsOf(found: Findings): [number, string][] {
  const { residuals, coverage, turnRatio = 1, cameraHeld } = found;
  const gearing = rank(Math.abs(turnRatio - 1), TURN_RATIO_ERROR);
  return [
    [
      rank(residuals.cornersMm, CORNERS_MM),
      `The corners miss the model by ${residuals.cornersPx.toFixed(2)} px. Glue the board to something flat, keep it still, and lock the focus${cameraHeld ? '; then measure the lens again' : ''}.`,
    ],
    [
      rank(found.focalUncertaintyPercent, FOCAL_PERCENT),
      'The views are too alike to fix the focal length. Add views with the board tilted by about 30° in different directions.',
    ],
    [
      cameraHeld ? 0 : rank(1 - coverage.share, UNCOVERED),
      `The board reached only ${Math.round(100 * coverage.share)} % of the picture. Add views toward its edges and corners.`,
    ],
    [gearing, `The disk turns ${turnRatio.toFixed(3)}° for each degree commanded. Correct the turntable's gear ratio.`],
    [
      gearing > 0 ? 0 : rank(residuals.anglesDegrees ?? 0, ANGLES_DEGREES),
      `The disk misses its angles by ${residuals.anglesDegrees?.toFixed(1)}°. Check that neither it nor the board slips.`,
    ],
    ...residuals.lasers.map(({ laser, mm }): [number, string] => [
      rank(mm, LASER_MM),
      `The stripes of laser ${laser} miss its plane by ${mm.toFixed(2)} mm. Focus it, and check that it is firmly mounted.`,
    ]),
  ];
}

/** The expected error joins what the model fails to explain with twice the deviation of the model itself. */
export function verdictOn(found: Findings): { errorMm: number; quality: Quality } {
  const { cornersMm, lasers, anglesDegrees } = found.residuals;
  const misfit = Math.max(cornersMm, ...lasers.map(({ mm }) => DEPTH_PER_OFFSET * mm));
  const errorMm = Math.hypot(misfit, 2 * found.uncertaintyMm);
  const concerns = concernsOf(found).filter(([level]) => level > 0);
  if (concerns.length === 0 && rank(errorMm, ERROR_MM) > 0)
    concerns.push([0, 'Add views of the board, and stand it about 30 mm in front of the centre of the disk.']);
  const subject = anglesDegrees === undefined ? 'The lens adds' : 'This calibration adds';
  return {
    errorMm,
    quality: {
      grade: GRADES[Math.max(rank(errorMm, ERROR_MM), ...concerns.map(([level]) => level))],
      summary: Number.isFinite(errorMm)
        ? `${subject} an error of about ${errorMm.toFixed(2)} mm on a ${OBJECT_SIZE_MM} mm object.`
        : 'The views do not determine the calibration.',
      advice: concerns.map(([, advice]) => advice),
    },
  };
}
