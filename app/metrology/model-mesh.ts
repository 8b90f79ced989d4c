import type { Model } from '../fitting/model.ts';
import { boundsOf } from '../geometry/cloud.ts';
import { sizeOf } from '../geometry/far-origin.ts';
import type { Mesh } from '../geometry/mesh.ts';
import { joinMeshes } from '../geometry/mesh-topology.ts';
import { stitch } from '../geometry/stitch.ts';
import { tessellateFace } from '../nurbs/tessellate.ts';

export const MOST_TRIANGLES = 10_000_000;
/** Per face, when no chord error was asked for. A grid is as fine as its sharpest place needs, so little is lost. */
const USUAL_TRIANGLES = 600_000;

/** The corners of a box round each face, as flat xyz. */
export const faceBounds = ({ faces }: Pick<Model, 'faces'>): number[] =>
  faces.map(({ surface }) => boundsOf(surface.points)).flatMap(({ min, max }) => [...min, ...max]);

/** Well under any scanner's noise: 0.005 mm on an object 100 mm across. */
export const defaultChord = (model: Model): number => 5e-5 * sizeOf(faceBounds(model));

/** One mesh, facing outward and within `chordMm` of the faces. That of a solid is watertight. */
export function meshModel(model: Model, wantedChordMm?: number): Mesh {
  const chordMm = wantedChordMm ?? defaultChord(model);
  const most = wantedChordMm === undefined ? USUAL_TRIANGLES : MOST_TRIANGLES;
  const patches = model.faces.map((face) => tessellateFace(face, chordMm, most));
  return stitch(patches, chordMm, model.solid);
}

const looseMesh = (model: Model, chordMm: number): Mesh =>
  joinMeshes(model.faces.map((face) => tessellateFace(face, chordMm, USUAL_TRIANGLES)));

/** Fine enough to read lengths from, and quicker, as its faces are not joined. */
export const surveyMesh = (model: Model): Mesh => looseMesh(model, 2 * defaultChord(model));

/** Fine enough to look at. */
export const pictureMesh = (model: Model): Mesh => looseMesh(model, 8 * defaultChord(model));
