import { boundsOf, gather } from '../../geometry/cloud.ts';
import { farOrigin, relativeTo } from '../../geometry/far-origin.ts';
import type { Mesh } from '../../geometry/mesh.ts';
import { shadingOf } from '../../geometry/mesh-normals.ts';
import { VERSION } from '../../version.ts';
import { bytesOf, joinBytes } from './text.ts';

const [FLOAT, UNSIGNED_INT] = [5126, 5125];
const [VERTEX_BUFFER, INDEX_BUFFER] = [34962, 34963];
const METRES_PER_MM = 0.001;

/** glTF has y up where we have z up. */
function turnYUp(vectors: ArrayLike<number>, factor: number): Float64Array {
  const turned = new Float64Array(vectors.length);
  for (let at = 0; at < vectors.length; at += 3) {
    turned[at] = factor * vectors[at];
    turned[at + 1] = factor * vectors[at + 2];
    turned[at + 2] = -factor * vectors[at + 1];
  }
  return turned;
}

/** Vertex colours in glTF are linear light. */
const LINEAR = Array.from({ length: 256 }, (_, level) =>
  level <= 10 ? level / 255 / 12.92 : ((level / 255 + 0.055) / 1.055) ** 2.4,
);

function chunk(type: string, contents: Uint8Array, filler: number): Uint8Array {
  const padding = new Uint8Array(-contents.length & 3).fill(filler);
  const size = bytesOf(Uint32Array.of(contents.length + padding.length));
  return joinBytes([size, new TextEncoder().encode(type), contents, padding]);
}

/** Binary glTF 2.0, in metres with y up. */
export function writeGlb(mesh: Mesh, name: string, solid: boolean): Uint8Array {
  const origin = farOrigin(mesh.positions) ?? [0, 0, 0];
  const { source, normals, triangles } = shadingOf(mesh);
  const positions = new Float32Array(turnYUp(relativeTo(origin, gather(mesh.positions, 3, source)), METRES_PER_MM));
  const columns = [positions, new Float32Array(turnYUp(normals, 1))];
  if (mesh.colours) columns.push(Float32Array.from(gather(mesh.colours, 3, source), (level) => LINEAR[level]));
  const attributes = { POSITION: 1, NORMAL: 2, COLOR_0: mesh.colours && 3 };
  const binary = joinBytes([triangles, ...columns].map(bytesOf));
  const shade = mesh.colours ? 1 : 0.6;
  const document = {
    asset: { version: '2.0', generator: `Turnstone ${VERSION}` },
    scene: 0,
    scenes: [{ nodes: [0] }],
    nodes: [{ name, mesh: 0, translation: [...turnYUp(origin, METRES_PER_MM)] }],
    meshes: [{ name, primitives: [{ attributes, indices: 0, material: 0 }] }],
    materials: [
      {
        doubleSided: !solid,
        pbrMetallicRoughness: { baseColorFactor: [shade, shade, shade, 1], metallicFactor: 0, roughnessFactor: 0.7 },
      },
    ],
    accessors: [
      { bufferView: 0, componentType: UNSIGNED_INT, type: 'SCALAR', count: triangles.length },
      ...columns.map((column, i) => ({
        bufferView: i + 1,
        componentType: FLOAT,
        type: 'VEC3',
        count: source.length,
        ...(column === positions && boundsOf(positions)),
      })),
    ],
    bufferViews: [
      { buffer: 0, byteLength: triangles.byteLength, target: INDEX_BUFFER },
      ...columns.map(({ byteLength }, i) => ({
        buffer: 0,
        byteOffset: triangles.byteLength + i * byteLength,
        byteLength,
        target: VERTEX_BUFFER,
      })),
    ],
    buffers: [{ byteLength: binary.length }],
  };
  const chunks = [chunk('JSON', new TextEncoder().encode(JSON.stringify(document)), 32), chunk('BIN\0', binary, 0)];
  const header = Uint32Array.of(2, 12 + chunks[0].length + chunks[1].length);
  return joinBytes([new TextEncoder().encode('glTF'), bytesOf(header), ...chunks]);
}
