import type { GeometryBase, RhinoModule } from 'rhino3dm';
import type { Model } from '../../app/fitting/model.ts';
import { oneLine } from '../../app/formats/write/text.ts';
import { defaultChord } from '../../app/metrology/model-mesh.ts';
import { JOIN_MM } from '../../app/nurbs/boundary-graph.ts';
import { tessellateFace } from '../../app/nurbs/tessellate.ts';
import type { Face } from '../../app/nurbs/types.ts';
import { VERSION } from '../../app/version.ts';
import { dependencyPath } from '../package-path.ts';
import { type Chunk, curveObject } from './archive.ts';
import { brepObject } from './brep.ts';

/** What `encode` gives and `decode` takes. The package's typings leave it out. */
interface Encoded {
  data: string;
}

const ARCHIVE = { version: 10000, archive3dm: 60, opennurbs: -1869833980 };
/** Rhino 6 and everything after it open this. */
const FILE_VERSION = 6;

let loading: Promise<RhinoModule> | undefined;

async function load(): Promise<RhinoModule> {
  const { default: init } = await import('rhino3dm');
  const silent = (): void => {};
  return init({ locateFile: () => dependencyPath('rhino3dm/rhino3dm.wasm'), print: silent, printErr: silent });
}

/** Viewers other than Rhino cannot mesh a surface, and show only this. */
function displayMesh(rhino: RhinoModule, face: Face, chordMm: number, owned: object[]): Chunk {
  const { positions, normals, triangles } = tessellateFace(face, chordMm);
  const attributes = { position: { array: new Float32Array(positions) }, normal: { array: normals } };
  const mesh = rhino.Mesh.createFromThreejsJSON({ data: { attributes, index: { array: triangles } } });
  owned.push(mesh);
  return { chunk: Buffer.from((mesh.encode() as unknown as Encoded).data, 'base64') };
}

/** The faces as one joined polysurface in millimetres, and the model's curves on a layer of their own. */
export async function write3dm(model: Model, name: string): Promise<Uint8Array> {
  loading ??= load();
  const rhino = await loading;
  const [file, options] = [new rhino.File3dm(), new rhino.File3dmWriteOptions()];
  const owned: object[] = [file, options];
  const addLayer = (layerName: string, title: string, objects: Chunk[]): void => {
    const attributes = new rhino.ObjectAttributes();
    attributes.layerIndex = file.layers().addLayer(layerName, { r: 0, g: 0, b: 0, a: 255 });
    attributes.name = title;
    for (const { chunk } of objects) {
      const geometry = rhino.CommonObject.decode({ ...ARCHIVE, data: Buffer.from(chunk).toString('base64') });
      owned.push(geometry);
      if (!geometry.isValid)
        throw new Error(
          `Rhino would refuse ${name} (${geometry.isValidWithLog[1].trim().split('\n')[0]}). Export STEP, which Rhino also opens.`,
        );
      file.objects().add(geometry as GeometryBase, attributes);
    }
    owned.push(attributes);
  };
  try {
    file.applicationName = `Turnstone ${VERSION}`;
    file.settings().modelUnitSystem = rhino.UnitSystem.Millimeters;
    file.settings().modelAbsoluteTolerance = JOIN_MM;
    const chordMm = 10 * defaultChord(model);
    const meshes = model.faces.map((face) => displayMesh(rhino, face, chordMm, owned));
    addLayer('Model', oneLine(name), [brepObject(model.faces, meshes)]);
    if (model.curves?.length) addLayer('Curves', '', model.curves.map(curveObject));
    options.version = FILE_VERSION;
    return file.toByteArrayOptions(options).slice();
  } finally {
    for (const object of owned) (object as { delete(): void }).delete();
  }
}
