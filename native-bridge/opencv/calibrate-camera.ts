import { createRequire } from 'node:module';
import type { CameraFitter } from '../../app/calibration/calibrate-rig.ts';
import { InputError } from '../../app/errors.ts';
import { sampleIndices } from '../../app/geometry/random.ts';
import { dependencyPath } from '../package-path.ts';

interface Mat {
  data64F: Float64Array;
  delete(): void;
}

interface MatVector {
  push_back(mat: Mat): void;
  delete(): void;
}

/** The little of opencv-wasm that we use; its own typings do not match its bindings. */
interface OpenCv {
  Mat: new () => Mat;
  MatVector: new () => MatVector;
  Size: new (width: number, height: number) => object;
  CV_32FC2: number;
  CV_32FC3: number;
  matFromArray(rows: number, columns: number, type: number, values: number[]): Mat;
  calibrateCameraExtended(...values: unknown[]): number;
}

/** OpenCV solves a dense system of six unknowns a view. This many give a start; the joint refinement uses all. */
const MOST_VIEWS = 12;
const FIX_K3 = 1 << 7;
const USE_LU = 1 << 17;

/** It adds handlers for the whole process and takes a second to load, so call this only in a worker. */
const loadOpenCv = (): OpenCv => createRequire(import.meta.url)(dependencyPath('opencv-wasm')).cv;

export const calibrateCamera: CameraFitter = async (points, views, { width, height }) => {
  const cv = loadOpenCv();
  const made: { delete(): void }[] = [];
  const own = <T extends { delete(): void }>(object: T): T => {
    made.push(object);
    return object;
  };
  const [onBoard, inImage, turns, shifts] = [0, 1, 2, 3].map(() => own(new cv.MatVector()));
  const [matrix, distortion, ...deviations] = [0, 1, 2, 3, 4].map(() => own(new cv.Mat()));
  const undetermined = new InputError(
    'The views are too alike to measure the lens. Add views with the board tilted by about 30° in different directions.',
  );
  try {
    for (const view of sampleIndices(views.length, MOST_VIEWS)) {
      onBoard.push_back(own(cv.matFromArray(points.length, 1, cv.CV_32FC3, points.flat())));
      inImage.push_back(own(cv.matFromArray(points.length, 1, cv.CV_32FC2, views[view].flat())));
    }
    const size = new cv.Size(width, height);
    cv.calibrateCameraExtended(
      onBoard,
      inImage,
      size,
      matrix,
      distortion,
      turns,
      shifts,
      ...deviations,
      FIX_K3 | USE_LU,
    );
    const [fx, , cx, , fy, cy] = matrix.data64F;
    if (!(fx > 0 && fy > 0 && Number.isFinite(fx + fy + cx + cy))) throw undetermined;
    return { width, height, fx, fy, cx, cy, skew: 0, distortion: Array.from(distortion.data64F.subarray(0, 5)) };
  } catch (error) {
    // OpenCV throws the address of its exception.
    throw error instanceof Error ? error : undetermined;
  } finally {
    for (const object of made) object.delete();
  }
};
