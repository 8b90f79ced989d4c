import { InputError } from '../../app/errors.ts';
import type { SolidKernel } from '../../app/fitting/method.ts';
import type { Model } from '../../app/fitting/model.ts';
import {
  type ExportOptions,
  type ExportSubject,
  exportFormatOf,
  type FormatId,
} from '../../app/formats/export-formats.ts';
import { decodeModel, encodeModel } from '../../app/formats/model-file.ts';
import { writeGlb } from '../../app/formats/write/glb.ts';
import { writeIges } from '../../app/formats/write/iges.ts';
import { writeObj } from '../../app/formats/write/obj.ts';
import { writeMeshPly } from '../../app/formats/write/ply.ts';
import { writeStl } from '../../app/formats/write/stl.ts';
import { write3mf } from '../../app/formats/write/three-mf.ts';
import { meshModel } from '../../app/metrology/model-mesh.ts';
import { stepOfModel } from '../../native-bridge/occt/model-step.ts';
import { readBytes } from '../../native-bridge/read-file.ts';

export type { ExportOptions, ExportSubject };

type Writer = (subject: ExportSubject, options: ExportOptions) => Uint8Array | Promise<Uint8Array>;

const WRITERS: Partial<Record<FormatId, Writer>> = {
  step: ({ model, name }) => stepOfModel(model, name),
  iges: ({ model, name }) => writeIges(model.faces, name),
  stl: ({ model, name }, { chordMm }) => writeStl(meshModel(model, chordMm), name),
  obj: ({ model, name }, { chordMm }) => writeObj(meshModel(model, chordMm), name),
  ply: ({ model }, { chordMm }) => writeMeshPly(meshModel(model, chordMm)),
  '3mf': ({ model, name }, { chordMm }) => write3mf(meshModel(model, chordMm), name, model.solid),
  glb: ({ model, name }, { chordMm }) => writeGlb(meshModel(model, chordMm), name, model.solid),
  model: ({ model }) => encodeModel(model),
};

/** Throws an InputError that lists the formats when this file name has none of them. */
export function checkExportName(fileName: string): void {
  exportFormatOf(fileName);
}

/** The model in the format that the name's extension picks. */
export async function exportModel(
  subject: ExportSubject,
  fileName: string,
  options: ExportOptions = {},
): Promise<Uint8Array> {
  const write = WRITERS[exportFormatOf(fileName).id];
  if (!write) throw new InputError(`UNBUILT ${fileName}`);
  return write(subject, options);
}

/** Reads a model that Turnstone stored, for `fit --base`. */
export const readModel = async (path: string): Promise<Model> => decodeModel(await readBytes(path), path);

export const solidKernel: SolidKernel = { combine: () => Promise.reject(new Error('UNBUILT combine')) };
