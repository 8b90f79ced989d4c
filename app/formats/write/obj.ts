import type { Mesh } from '../../geometry/mesh.ts';
import { shadingOf } from '../../geometry/mesh-normals.ts';
import { oneLine, TextWriter, triple } from './text.ts';

export function writeObj(mesh: Mesh, name: string): Uint8Array {
  const shading = shadingOf(mesh);
  const text = new TextWriter();
  // A backslash at the end of a line would join the first vertex to the name.
  text.line(`# Turnstone, millimetres\no ${oneLine(name).replaceAll('\\', '_')}`);
  for (let i = 0; i < mesh.positions.length / 3; i++) text.line(`v ${triple(mesh.positions, i)}`);
  for (let i = 0; i < shading.source.length; i++) text.line(`vn ${triple(shading.normals, i)}`);
  const corner = (at: number): string => `${mesh.triangles[at] + 1}//${shading.triangles[at] + 1}`;
  for (let t = 0; t < mesh.triangles.length; t += 3) text.line(`f ${corner(t)} ${corner(t + 1)} ${corner(t + 2)}`);
  return text.bytes();
}
