import { BufferAttribute, BufferGeometry } from 'three';
import { MeshBVH, type SerializedBVH } from 'three-mesh-bvh';
import { type Box, boundsOf } from '../../../app/geometry/cloud.ts';
import type { Mesh } from '../../../app/geometry/mesh.ts';
import type { Vec3 } from '../../../app/geometry/vec3.ts';
import { relativeTo } from './local-frame.ts';
import { centreOf } from './view.ts';

/** A mesh made ready for the graphics card and for picking. A worker makes it; the page only uploads it. */
export interface DisplayMesh {
  bounds: Box;
  origin: Vec3;
  /** From `origin`. */
  positions: Float32Array;
  normals: Float32Array;
  triangles: Uint32Array;
  /** Absent from a preview, which cannot be picked. */
  tree?: SerializedBVH;
}

export function geometryOf({ positions, triangles }: Pick<DisplayMesh, 'positions' | 'triangles'>): BufferGeometry {
  return new BufferGeometry()
    .setAttribute('position', new BufferAttribute(positions, 3))
    .setIndex(new BufferAttribute(triangles, 1));
}

export function toDisplayMesh(mesh: Mesh, pickable: boolean): DisplayMesh {
  const bounds = boundsOf(mesh.positions);
  const origin = centreOf(bounds);
  const local = { positions: relativeTo(origin, mesh.positions), triangles: mesh.triangles.slice() };
  const geometry = geometryOf(local);
  if (!mesh.normals) geometry.computeVertexNormals();
  const normals = mesh.normals ?? (geometry.getAttribute('normal').array as Float32Array);
  const tree = pickable ? MeshBVH.serialize(new MeshBVH(geometry), { cloneBuffers: false }) : undefined;
  return { ...local, bounds, origin, normals, tree };
}
