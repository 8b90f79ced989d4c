import type { Model } from '../fitting/model.ts';
import type { Mesh } from '../geometry/mesh.ts';
import { areaNormals, normaliseAll } from '../geometry/mesh-normals.ts';
import { TriangleTree } from '../geometry/triangle-tree.ts';
import { FaceProjector } from '../nurbs/signed-distance.ts';
import { pictureMesh } from './model-mesh.ts';

/** What a cloud is compared with. */
export type Reference = Model | Mesh;

export interface Projector {
  /** After `project`: the closest point, and the unit normal there. */
  readonly foot: Float64Array;
  readonly normal: Float64Array;
  /** The distance, positive outside. */
  project(x: number, y: number, z: number): number;
}

/** It needs no shared vertices, so a soup of triangles from an STL will do. */
class MeshProjector implements Projector {
  readonly foot = new Float64Array(3);
  readonly normal = new Float64Array(3);
  private readonly tree: TriangleTree;
  private readonly normals: Float64Array;
  private readonly hasArea: Uint8Array;
  private readonly away = new Float64Array(3);
  /** The most that the way from the foot to the point runs along a normal, of the triangles seen so far. */
  private height = 0;

  constructor(mesh: Mesh) {
    this.tree = new TriangleTree(mesh);
    const normals = areaNormals(mesh);
    this.hasArea = new Uint8Array(normals.length / 3).map((_, t) =>
      Number(normals[3 * t] !== 0 || normals[3 * t + 1] !== 0 || normals[3 * t + 2] !== 0),
    );
    this.normals = normaliseAll(normals);
  }

  project(x: number, y: number, z: number): number {
    const { tree, foot, away } = this;
    const nearest = tree.nearest(x, y, z);
    const { distance } = tree;
    foot.set(tree.foot);
    [away[0], away[1], away[2]] = [x - foot[0], y - foot[1], z - foot[2]];
    this.height = 0;
    this.consider(nearest);
    // Off an edge or a corner, only the triangle that faces the point most squarely tells inside from outside.
    if (Math.abs(this.height) < 0.9 * distance) tree.within(x, y, z, distance * (1 + 1e-6), this.consider);
    return this.height < 0 ? -distance : distance;
  }

  private readonly consider = (triangle: number): void => {
    const { normals, away } = this;
    const at = 3 * triangle;
    const height = away[0] * normals[at] + away[1] * normals[at + 1] + away[2] * normals[at + 2];
    if (!this.hasArea[triangle] || Math.abs(height) < Math.abs(this.height)) return;
    this.height = height;
    for (let axis = 0; axis < 3; axis++) this.normal[axis] = normals[at + axis];
  };
}

export const projectorOf = (reference: Reference): Projector =>
  'faces' in reference ? new FaceProjector(reference.faces) : new MeshProjector(reference);

/** For drawing and sampling. */
export const referenceMesh = (reference: Reference): Mesh =>
  'faces' in reference ? pictureMesh(reference) : reference;
