import { gather } from '../geometry/cloud.ts';
import type { Mesh } from '../geometry/mesh.ts';
import { stitch } from '../geometry/stitch.ts';
import { CurveEvaluator, curvePoints } from './evaluate-curve.ts';
import { SurfaceEvaluator } from './evaluate-surface.ts';
import { breaksOf } from './knots.ts';
import { chordStations, gridStations } from './stations.ts';
import { creasesOf, sizeOf } from './topology.ts';
import { type Layout, trimmedLayout } from './trimmed-layout.ts';
import type { Face, NurbsCurve } from './types.ts';

export interface FaceMesh extends Mesh {
  normals: Float32Array;
  /** (u, v) per vertex. */
  parameters: Float64Array;
}

/** As a share of the surface's size: vertices closer than this are the same point. */
const SAME_POINT = 1e-8;

/** Points along the curve, flat and with both ends, whose chords keep within `chordMm` of it. */
export function tessellateCurve(curve: NurbsCurve, chordMm: number): Float64Array {
  const evaluator = new CurveEvaluator(curve);
  return curvePoints(
    curve,
    chordStations((t) => evaluator.point(t), breaksOf(curve.knots, curve.degree), chordMm),
  );
}

/** Gives each crease a second station just before it, so that either side has its own normals. */
function doubleCreases(stations: number[], knots: Float64Array, degree: number): number[] {
  const creases = new Set(creasesOf(knots, degree));
  return stations.flatMap((t, i) => (creases.has(t) ? [t - 1e-10 * (t - stations[i - 1]), t] : [t]));
}

function gridLayout({ surface }: SurfaceEvaluator, stations: number[][]): Layout {
  const alongU = doubleCreases(stations[0], surface.knotsU, surface.degreeU);
  const alongV = doubleCreases(stations[1], surface.knotsV, surface.degreeV);
  const layout: Layout = { parameters: [], triangles: [] };
  alongU.forEach((u, i) => {
    alongV.forEach((v, j) => {
      layout.parameters.push(u, v);
      const [here, before] = [i * alongV.length + j, (i - 1) * alongV.length + j];
      if (i > 0 && j > 0) layout.triangles.push(before - 1, here - 1, here, before - 1, here, before);
    });
  });
  return layout;
}

/** Numbers the vertices that the triangles use from 0, in place, and returns their old numbers. */
function renumber(triangles: Uint32Array, count: number): number[] {
  const renamed = new Int32Array(count).fill(-1);
  const used: number[] = [];
  triangles.forEach((vertex, corner) => {
    if (renamed[vertex] < 0) renamed[vertex] = used.push(vertex) - 1;
    triangles[corner] = renamed[vertex];
  });
  return used;
}

function withoutCollapsed(triangles: ArrayLike<number>, same: (a: number, b: number) => boolean): Uint32Array {
  const kept = new Uint32Array(triangles.length);
  let size = 0;
  for (let i = 0; i < triangles.length; i += 3) {
    const [a, b, c] = [triangles[i], triangles[i + 1], triangles[i + 2]];
    if (same(a, b) || same(b, c) || same(c, a)) continue;
    kept[size++] = a;
    kept[size++] = b;
    kept[size++] = c;
  }
  return kept.slice(0, size);
}

/**
 * Triangles within `chordMm` of the face, unless that takes more than about `maxTriangles`; never fewer than two for each
 * knot cell. Vertices are repeated at seams, poles and creases, each with its own parameters and normal.
 */
export function tessellateFace({ surface, loops }: Face, chordMm: number, maxTriangles = 2e6): FaceMesh {
  if (!(chordMm > 0)) throw new RangeError(`chordMm must be positive, got ${chordMm}`);
  const evaluator = new SurfaceEvaluator(surface);
  const stations = gridStations(evaluator, chordMm, maxTriangles);
  const layout = loops?.length ? trimmedLayout(evaluator, loops, stations, chordMm) : gridLayout(evaluator, stations);
  const parameters = Float64Array.from(layout.parameters);
  const count = parameters.length / 2;
  const positions = new Float64Array(3 * count);
  const normals = new Float32Array(3 * count);
  const point = evaluator.values.subarray(0, 3);
  for (let i = 0; i < count; i++) {
    normals.set(evaluator.evaluateNormal(parameters[2 * i], parameters[2 * i + 1]), 3 * i);
    positions.set(point, 3 * i);
  }
  const slack = SAME_POINT * sizeOf(surface);
  const near = (a: number, b: number): boolean => Math.abs(positions[a] - positions[b]) < slack;
  const triangles = withoutCollapsed(
    layout.triangles,
    (a, b) => near(3 * a, 3 * b) && near(3 * a + 1, 3 * b + 1) && near(3 * a + 2, 3 * b + 2),
  );
  const used = renumber(triangles, count);
  return {
    positions: gather(positions, 3, used),
    triangles,
    normals: gather(normals, 3, used),
    parameters: gather(parameters, 2, used),
  };
}

/** Several faces' meshes as one, still unwelded. */
export function joinFaceMeshes(meshes: FaceMesh[]): FaceMesh {
  const vertices = meshes.reduce((sum, mesh) => sum + mesh.positions.length / 3, 0);
  const joined: FaceMesh = {
    positions: new Float64Array(3 * vertices),
    normals: new Float32Array(3 * vertices),
    parameters: new Float64Array(2 * vertices),
    triangles: new Uint32Array(meshes.reduce((sum, mesh) => sum + mesh.triangles.length, 0)),
  };
  let [vertex, corner] = [0, 0];
  for (const { positions, normals, parameters, triangles } of meshes) {
    joined.positions.set(positions, 3 * vertex);
    joined.normals.set(normals, 3 * vertex);
    joined.parameters.set(parameters, 2 * vertex);
    for (const index of triangles) joined.triangles[corner++] = vertex + index;
    vertex += positions.length / 3;
  }
  return joined;
}

/** One mesh of all the faces, joined across seams, poles, creases and shared edges. A real gap stays open. */
export function tessellate(faces: Face[], chordMm: number): Mesh {
  return stitch(
    faces.map((face) => tessellateFace(face, chordMm)),
    chordMm,
    false,
  );
}
