import { cadCalls } from './cad.ts';
import { calibrationCalls } from './calibration.ts';
import { type DeviceEvents, deviceCalls } from './devices.ts';
import { type HostEvents, hostCalls } from './host.ts';
import { type LibraryEvents, libraryCalls } from './library.ts';
import { projectCalls } from './project.ts';
import { reconstructionCalls } from './reconstruction.ts';
import { registrationCalls } from './registration.ts';
import { remeasureCalls } from './remeasure.ts';

/** All that the window can ask of the station. */
export const contract = {
  ...hostCalls,
  ...libraryCalls,
  ...deviceCalls,
  ...calibrationCalls,
  ...reconstructionCalls,
  ...registrationCalls,
  ...remeasureCalls,
  ...projectCalls,
  ...cadCalls,
};

export type Contract = typeof contract;

/** All that the station tells its windows unasked, by name. */
export type Events = HostEvents & LibraryEvents & DeviceEvents;
