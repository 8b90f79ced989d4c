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
import { colouredMesh, plainMesh } from '../../app/formats/write/export-mesh.ts';
import { writeGlb } from '../../app/formats/write/glb.ts';
import { writeIges } from '../../app/formats/write/iges.ts';
import { writeObj } from '../../app/formats/write/obj.ts';
import { writeMeshPly } from '../../app/formats/write/ply.ts';
import { writeStl } from '../../app/formats/write/stl.ts';
import { write3mf } from '../../app/formats/write/three-mf.ts';
import { modelReport } from '../../app/report/report.ts';
import { type ElementFormat, fillWithTetrahedra, findGmsh, NO_GMSH } from '../../native-bridge/gmsh/tetrahedra.ts';
import { combineFeatures, stepOfModel } from '../../native-bridge/occt/models.ts';
import { readBytes } from '../../native-bridge/read-file.ts';
import { write3dm } from '../../native-bridge/rhino/write-3dm.ts';
import { elementSize } from './elements.ts';

export type { ExportOptions, ExportSubject };

type Writer = (subject: ExportSubject, options: ExportOptions) => Uint8Array | Promise<Uint8Array>;

const tetrahedra =
  (format: ElementFormat): Writer =>
  async (subject, { elementMm }) => {
    const sizeMm = elementSize(subject, elementMm);
    return fillWithTetrahedra(await stepOfModel(subject.model, subject.name), format, sizeMm);
  };

const WRITERS: Record<FormatId, Writer> = {
  step: ({ model, name }) => stepOfModel(model, name),
  iges: ({ model, name }) => writeIges(model.faces, name),
  '3dm': ({ model, name }) => write3dm(model, name),
  stl: (subject, options) => writeStl(plainMesh(subject, options), subject.name),
  obj: (subject, options) => writeObj(plainMesh(subject, options), subject.name),
  ply: (subject, options) => writeMeshPly(colouredMesh(subject, options)),
  '3mf': (subject, options) => write3mf(plainMesh(subject, options), subject.name, subject.model.solid),
  glb: (subject, options) => writeGlb(colouredMesh(subject, options, 'deviation'), subject.name, subject.model.solid),
  msh: tetrahedra('msh'),
  inp: tetrahedra('inp'),
  html: modelReport,
  model: ({ model }) => encodeModel(model),
};

/** Throws an InputError when this file cannot be written here. Ask before the long work, so that a slip costs nothing. */
export function checkExportName(fileName: string): void {
  if (exportFormatOf(fileName).kind === 'elements' && !findGmsh())
    throw new InputError(`Cannot write ${fileName}. ${NO_GMSH}`);
}

/** The model in the format that the name's extension picks. */
export async function exportModel(
  subject: ExportSubject,
  fileName: string,
  options: ExportOptions = {},
): Promise<Uint8Array> {
  checkExportName(fileName);
  return WRITERS[exportFormatOf(fileName).id](subject, options);
}

/** Reads a model that Turnstone stored, for `fit --base`. */
export const readModel = async (path: string): Promise<Model> => decodeModel(await readBytes(path), path);

export const solidKernel: SolidKernel = { combine: combineFeatures };
