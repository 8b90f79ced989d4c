import { TriangleTree } from '../geometry/triangle-tree.ts';
import { SurfaceProjector } from './project-surface.ts';
import { type FaceMesh, joinFaceMeshes, tessellateFace } from './tessellate.ts';
import { sizeOf } from './topology.ts';
import { TrimRegion } from './trim-region.ts';
import type { Face } from './types.ts';

/** The guide mesh's chord error, as a share of the model's size. It bounds the error where two sheets are all but tied. */
const GUIDE_CHORD = 2e-4;

/** Flags the vertices of the edges that have a triangle on one side only. */
function borderVertices({ triangles, positions }: FaceMesh): Uint8Array {
  const balance = new Float64Array(positions.length / 3);
  // Round an inner vertex, every neighbour is once the next corner and once the previous one.
  for (let i = 0; i < triangles.length; i += 3) {
    for (let k = 0; k < 3; k++)
      balance[triangles[i + k]] += triangles[i + ((k + 1) % 3)] - triangles[i + ((k + 2) % 3)];
  }
  return Uint8Array.from(balance, (sum) => (sum === 0 ? 0 : 1));
}

/**
 * The closest point on a list of faces, trimmed ones included. A mesh finds the face and the sheet; Newton's method then
 * finds the point on the surface itself.
 */
export class FaceProjector {
  /** After `project`: which face, where on it, the point there and its unit normal. */
  face = 0;
  u = 0;
  v = 0;
  readonly foot = new Float64Array(3);
  readonly normal = new Float64Array(3);
  private readonly mesh: FaceMesh;
  private readonly tree: TriangleTree;
  private readonly faceOfTriangle: Uint32Array;
  private readonly onBorder: Uint8Array;
  private readonly surfaces: SurfaceProjector[];
  private readonly trims: TrimRegion[];
  private readonly chordMm: number;
  private readonly point = new Float64Array(3);
  private readonly uv = new Float64Array(2);
  /** Of the best candidate so far: its signed distance, and the cosine between its normal and the way to the point. */
  private distance = 0;
  private facing = 0;

  constructor(faces: Face[]) {
    this.chordMm = GUIDE_CHORD * Math.max(...faces.map((face) => sizeOf(face.surface)));
    const meshes = faces.map((face) => tessellateFace(face, this.chordMm, 2e5));
    this.mesh = joinFaceMeshes(meshes);
    this.tree = new TriangleTree(this.mesh);
    this.onBorder = borderVertices(this.mesh);
    this.faceOfTriangle = new Uint32Array(this.mesh.triangles.length / 3);
    meshes.reduce((first, mesh, face) => {
      this.faceOfTriangle.fill(face, first, first + mesh.triangles.length / 3);
      return first + mesh.triangles.length / 3;
    }, 0);
    this.surfaces = faces.map((face) => new SurfaceProjector(face.surface));
    this.trims = faces.map((face) => new TrimRegion(face.loops));
  }

  /** The distance, positive outside the material. */
  project(x: number, y: number, z: number): number {
    const { tree, point } = this;
    point[0] = x;
    point[1] = y;
    point[2] = z;
    this.distance = Infinity;
    const triangle = tree.nearest(x, y, z);
    if (triangle < 0) return NaN;
    this.consider(triangle);
    // Off a sharp edge, only the side that faces the point more squarely tells inside from outside.
    if (this.facing < 0.999 && Math.abs(this.distance) > 1e-6 * this.chordMm) {
      tree.within(x, y, z, tree.distance + this.chordMm, this.considerRival);
    }
    return this.distance;
  }

  private readonly considerRival = (triangle: number): void => {
    if (this.touchesBorder(triangle)) this.consider(triangle);
  };

  private touchesBorder(triangle: number): boolean {
    const { onBorder, mesh } = this;
    return (
      onBorder[mesh.triangles[3 * triangle]] +
        onBorder[mesh.triangles[3 * triangle + 1]] +
        onBorder[mesh.triangles[3 * triangle + 2]] >
      0
    );
  }

  /** Descends from the tree's foot on this triangle, and keeps the result if it is the best so far. */
  private consider(triangle: number): void {
    const { point, uv, mesh, tree } = this;
    const face = this.faceOfTriangle[triangle];
    const surface = this.surfaces[face];
    uv[0] = uv[1] = 0;
    for (let k = 0; k < 3; k++) {
      // Slightly inside the triangle, so that a crease is approached from this side.
      const share = tree.shares[k] + 1e-7 * (1 / 3 - tree.shares[k]);
      uv[0] += share * mesh.parameters[2 * mesh.triangles[3 * triangle + k]];
      uv[1] += share * mesh.parameters[2 * mesh.triangles[3 * triangle + k] + 1];
    }
    const [u, v] = [uv[0], uv[1]];
    surface.refine(point[0], point[1], point[2], u, v);
    uv[0] = surface.u;
    uv[1] = surface.v;
    if (this.touchesBorder(triangle)) this.keepInsideTrim(face, u, v);
    const { foot, normal } = surface;
    const [dx, dy, dz] = [point[0] - foot[0], point[1] - foot[1], point[2] - foot[2]];
    const distance = Math.sqrt(dx * dx + dy * dy + dz * dz);
    const side = dx * normal[0] + dy * normal[1] + dz * normal[2];
    const facing = distance > 0 ? Math.abs(side) / distance : 1;
    const gain = Math.abs(this.distance) - distance;
    const tie = 1e-3 * distance + 1e-3 * this.chordMm;
    if (gain < -tie || (gain < tie && facing <= this.facing)) return;
    this.distance = side < 0 ? -distance : distance;
    this.facing = facing;
    this.face = face;
    this.u = uv[0];
    this.v = uv[1];
    this.foot.set(foot);
    this.normal.set(normal);
  }

  /** If the foot in `uv` is off the face, moves it to the trim beside (u, v), where the mesh had it. */
  private keepInsideTrim(face: number, u: number, v: number): void {
    const { uv } = this;
    if (this.trims[face].contains(uv[0], uv[1])) return;
    uv.set(this.trims[face].nearest(u, v));
    this.surfaces[face].evaluator.evaluateNormal(uv[0], uv[1]);
  }
}

/** Per point: its distance from the faces, positive outside the material. */
export function signedDistances(faces: Face[], positions: ArrayLike<number>): Float32Array {
  const projector = new FaceProjector(faces);
  const distances = new Float32Array(positions.length / 3);
  for (let i = 0; i < distances.length; i++) {
    distances[i] = projector.project(positions[3 * i], positions[3 * i + 1], positions[3 * i + 2]);
  }
  return distances;
}
