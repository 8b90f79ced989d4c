import { farOrigin } from '../../geometry/far-origin.ts';
import type { Mesh } from '../../geometry/mesh.ts';
import { areaNormals, normaliseAll } from '../../geometry/mesh-normals.ts';
import { asciiLine, TextWriter, triple } from './text.ts';

function binaryStl({ positions, triangles }: Mesh, normals: Float64Array, name: string): Uint8Array {
  const bytes = new Uint8Array(84 + (50 * triangles.length) / 3);
  const view = new DataView(bytes.buffer);
  bytes.set(new TextEncoder().encode(`Turnstone UNITS=mm ${name}`.slice(0, 80)));
  view.setUint32(80, triangles.length / 3, true);
  for (let t = 0, at = 84; t < triangles.length; t += 3, at += 50) {
    for (let axis = 0; axis < 3; axis++) {
      view.setFloat32(at + 4 * axis, normals[t + axis], true);
      for (let corner = 0; corner < 3; corner++)
        view.setFloat32(at + 12 + 12 * corner + 4 * axis, positions[3 * triangles[t + corner] + axis], true);
    }
  }
  return bytes;
}

function textStl({ positions, triangles }: Mesh, normals: Float64Array, name: string): Uint8Array {
  const text = new TextWriter();
  text.line(`solid ${name}`);
  for (let t = 0; t < triangles.length / 3; t++) {
    text.line(`facet normal ${triple(normals, t)}\nouter loop`);
    for (let corner = 0; corner < 3; corner++) text.line(`vertex ${triple(positions, triangles[3 * t + corner])}`);
    text.line('endloop\nendfacet');
  }
  text.line(`endsolid ${name}`);
  return text.bytes();
}

/** Binary, except at map coordinates, which its single precision cannot hold. */
export function writeStl(mesh: Mesh, name: string): Uint8Array {
  const write = farOrigin(mesh.positions) ? textStl : binaryStl;
  return write(mesh, normaliseAll(areaNormals(mesh)), asciiLine(name).replace(/\W/g, '_'));
}
