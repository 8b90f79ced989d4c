import { z } from 'zod';
import { InputError } from '../errors.ts';
import type { FitReport, FitRequest } from '../fitting/fit-cloud.ts';
import type { Model } from '../fitting/model.ts';
import type { PointCloud } from '../geometry/cloud.ts';
import type { Rig } from '../scan/rig.ts';
import { extensionOf } from './file-name.ts';
import { MODEL_EXTENSION } from './model-file.ts';

export type FormatId =
  'step' | 'iges' | '3dm' | 'stl' | 'obj' | 'ply' | '3mf' | 'glb' | 'msh' | 'inp' | 'html' | 'model';

export interface ExportFormat {
  id: FormatId;
  title: string;
  /** The usual one first. */
  extensions: string[];
  /** Meshes take `chordMm`; elements take `elementMm`, and need a solid and Gmsh. */
  kind: 'cad' | 'mesh' | 'elements' | 'document';
  /** What it suits, for a menu. */
  summary: string;
}

const format = (
  id: FormatId,
  title: string,
  kind: ExportFormat['kind'],
  summary: string,
  extensions: string[] = [id],
): ExportFormat => ({ id, title, extensions, kind, summary });

/** The one list of what a model can be written as. */
export const EXPORT_FORMATS: ExportFormat[] = [
  format('step', 'STEP', 'cad', 'The exact solid, for any CAD system', ['step', 'stp']),
  format('iges', 'IGES', 'cad', 'The exact surfaces, for older CAD and CAM', ['igs', 'iges']),
  format('3dm', 'Rhino 3DM', 'cad', 'The exact surfaces and their curves, for Rhino'),
  format('stl', 'STL', 'mesh', 'Plain triangles, for 3D printing'),
  format('obj', 'OBJ', 'mesh', 'Triangles with normals, for modelling programs'),
  format('ply', 'PLY', 'mesh', 'Triangles with colours, at full precision'),
  format('3mf', '3MF', 'mesh', 'Triangles with their unit, for 3D printing'),
  format('glb', 'GLB', 'mesh', 'Coloured triangles, for the web and viewers'),
  format('msh', 'Gmsh MSH', 'elements', 'Tetrahedra, for finite elements'),
  format('inp', 'Abaqus INP', 'elements', 'Tetrahedra, for CalculiX and Abaqus'),
  format('html', 'HTML report', 'document', 'Pictures, measurements and deviation in one file', ['html', 'htm']),
  format('model', 'Turnstone model', 'document', 'The model as it is, to compare with or update', [MODEL_EXTENSION]),
];

/** What a cloud can be compared with. */
export const REFERENCE_EXTENSIONS: string[] = ['step', 'stp', 'stl', 'obj', 'ply', MODEL_EXTENSION];

export function exportFormatOf(fileName: string): ExportFormat {
  const found = EXPORT_FORMATS.find(({ extensions }) => extensions.includes(extensionOf(fileName)));
  if (found) return found;
  const endings = EXPORT_FORMATS.map(({ extensions }) => `.${extensions[0]}`).join(', ');
  throw new InputError(`Cannot write ${fileName}: its extension names no model format. Use one of ${endings}.`);
}

export const exportOptionsSchema = z.strictObject({
  /** The greatest distance of a mesh from the surface. By default it follows the model's size. */
  chordMm: z.number().positive().optional(),
  /** The edge length of tetrahedra. By default it follows the model's size. */
  elementMm: z.number().positive().optional(),
  /** What colours a GLB or PLY mesh. By default the cloud's colours; a GLB falls back on the deviation. */
  colour: z.enum(['cloud', 'deviation']).optional(),
  /** The report's unit of length. */
  unit: z.enum(['mm', 'in']).optional(),
  /** In g/cm³, for the mass in the report. */
  density: z.number().positive().optional(),
  /** The half-width of the band that the report passes or fails the deviation on. */
  bandMm: z.number().positive().optional(),
  /** The share of the points that must lie within the band. */
  requiredShare: z.number().positive().max(1).optional(),
});

export type ExportOptions = z.output<typeof exportOptionsSchema>;

/** A model, with whatever is known of where it came from. Colours and the report draw on that. */
export interface ExportSubject {
  name: string;
  model: Model;
  report?: FitReport;
  /** What the fit was asked for. */
  request?: Pick<FitRequest, 'method' | 'toleranceMm' | 'control' | 'settings'>;
  cloud?: PointCloud;
  /** Per point of the cloud, its signed distance from the model. */
  distances?: Float32Array;
  rig?: Rig;
}
