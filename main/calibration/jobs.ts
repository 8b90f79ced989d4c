import { type Calibration, type CalibrationInput, calibrateRig } from '../../app/calibration/calibrate-rig.ts';
import type { AnyJob, Job } from '../../app/parallel/job.ts';
import { calibrateCamera } from '../../native-bridge/opencv/calibrate-camera.ts';

export const calibrateJob: Job<CalibrationInput, Calibration> = {
  name: 'calibration.calibrate',
  run: (input, context) => calibrateRig(input, calibrateCamera, context),
};

export const calibrationJobs: AnyJob[] = [calibrateJob];
