import type { Mesh } from '../../geometry/mesh.ts';
import { writeCloudPly } from '../write-cloud.ts';
import { joinBytes } from './text.ts';

const HEADER_END = 'end_header\n';

/** The binary PLY of the vertices as a cloud, with the triangles after them. */
export function writeMeshPly({ positions, colours, triangles }: Mesh): Uint8Array {
  const vertices = writeCloudPly({ positions, colours });
  const split = new TextDecoder('latin1').decode(vertices.subarray(0, 1000)).indexOf(HEADER_END);
  const declaration = `element face ${triangles.length / 3}\nproperty list uchar int vertex_indices\n`;
  const faces = new Uint8Array((13 * triangles.length) / 3);
  const view = new DataView(faces.buffer);
  for (let t = 0, at = 0; t < triangles.length; t += 3, at += 13) {
    faces[at] = 3;
    for (let corner = 0; corner < 3; corner++) view.setInt32(at + 1 + 4 * corner, triangles[t + corner], true);
  }
  return joinBytes([
    vertices.subarray(0, split),
    new TextEncoder().encode(declaration),
    vertices.subarray(split),
    faces,
  ]);
}
