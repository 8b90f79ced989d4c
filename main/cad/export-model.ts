import type { FitReport } from '../../app/fitting/fit-cloud.ts';
import type { SolidKernel } from '../../app/fitting/method.ts';
import type { Model } from '../../app/fitting/model.ts';
import type { PointCloud } from '../../app/geometry/cloud.ts';
import type { Rig } from '../../app/scan/rig.ts';

export interface ExportSubject {
  name: string;
  model: Model;
  report?: FitReport;
  cloud?: PointCloud;
  distances?: Float32Array;
  rig?: Rig;
}

export interface ExportOptions {
  /** The greatest distance of a mesh from the surface. */
  chordMm?: number;
}

/** Throws an InputError that lists the formats when this file name has none of them. */
export function checkExportName(_fileName: string): void {}

/** The model in the format that the name's extension picks. */
export function exportModel(
  _subject: ExportSubject,
  _fileName: string,
  _options: ExportOptions = {},
): Promise<Uint8Array> {
  return Promise.reject(new Error('UNBUILT exportModel'));
}

/** Reads a model that Turnstone stored, for `fit --base`. */
export function readModel(_path: string): Promise<Model> {
  return Promise.reject(new Error('UNBUILT readModel'));
}

export const solidKernel: SolidKernel = { combine: () => Promise.reject(new Error('UNBUILT combine')) };
