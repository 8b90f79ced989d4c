import type { Model } from '../../app/fitting/model.ts';
import { sizeOf } from '../../app/geometry/far-origin.ts';
import type { Mesh } from '../../app/geometry/mesh.ts';
import { quantile } from '../../app/geometry/statistics.ts';
import { cross, distance, dot, length, vec3At } from '../../app/geometry/vec3.ts';
import { Coverage } from '../../app/metrology/coverage.ts';
import { roundUp } from '../../app/metrology/deviation.ts';
import { faceBounds } from '../../app/metrology/model-mesh.ts';
import { insertKnots } from '../../app/nurbs/edit-curve.ts';
import { editSurface } from '../../app/nurbs/edit-surface.ts';
import { SurfaceEvaluator } from '../../app/nurbs/evaluate-surface.ts';
import { breaksOf } from '../../app/nurbs/knots.ts';
import { joinFaceMeshes, tessellateCurve, tessellateFace } from '../../app/nurbs/tessellate.ts';
import type { Face, NurbsSurface } from '../../app/nurbs/types.ts';
import { type DisplayMesh, toDisplayMesh } from '../viewport/engine/display-mesh.ts';
import { edgesOf, isolinesOf } from './wireframe.ts';

/** As shares of the model's size. Maps are coloured per vertex, so even a flat face needs many. */
const CHORD = 1e-4;
const PREVIEW_CHORD = 8e-4;
const LONGEST_EDGE = 1 / 130;
const WIRE_SPACING = 1 / 32;
const MOST_TRIANGLES = 600_000;

/** All that the window shows of a model. */
export interface ShownModel {
  mesh: Mesh;
  display: DisplayMesh;
  /** These three are per vertex. Mean curvature is in 1/mm, positive where the surface bulges. */
  curvature: Float32Array;
  deviation: Float32Array;
  inferred: Uint8Array;
  curvatureRange: number;
  /** Polylines of flat xyz. */
  edges: Float64Array[];
  isolines: Float64Array[];
  net: Float64Array[];
  curves: Float64Array[];
}

/** The same surface with no knot span much longer than `longest`. */
function withShortSpans(surface: NurbsSurface, longest: number): NurbsSurface {
  const evaluator = new SurfaceEvaluator(surface);
  const breaks = [breaksOf(surface.knotsU, surface.degreeU), breaksOf(surface.knotsV, surface.degreeV)];
  return (['u', 'v'] as const).reduce((refined, direction, k) => {
    const [first, last] = k === 0 ? evaluator.domainV : evaluator.domainU;
    const across = [0, 0.25, 0.5, 0.75, 1].map((share) => first + share * (last - first));
    const at = (t: number, s: number) => (k === 0 ? evaluator.point(t, s) : evaluator.point(s, t));
    const extra = breaks[k].slice(1).flatMap((to, i) => {
      const from = breaks[k][i];
      const pieces = Math.ceil(Math.max(...across.map((s) => distance(at(from, s), at(to, s)))) / longest);
      return Array.from({ length: Math.max(0, pieces - 1) }, (_, piece) => from + ((piece + 1) * (to - from)) / pieces);
    });
    return extra.length > 0 ? editSurface(refined, direction, (rows) => insertKnots(rows, extra)) : refined;
  }, surface);
}

function meanCurvatures(surface: NurbsSurface, parameters: Float64Array): Float32Array {
  const evaluator = new SurfaceEvaluator(surface);
  // A little inside the domain, because a pole has no tangent plane of its own.
  const inside = (t: number, [low, high]: readonly number[]): number => t + 1e-3 * (low + high - 2 * t);
  return Float32Array.from({ length: parameters.length / 2 }, (_, i) => {
    const [u, v] = [inside(parameters[2 * i], evaluator.domainU), inside(parameters[2 * i + 1], evaluator.domainV)];
    const values = evaluator.evaluate(u, v, 2);
    const [su, sv, suu, suv, svv] = [1, 2, 3, 4, 5].map((term) => vec3At(values, term));
    const normal = cross(su, sv);
    const bend = dot(sv, sv) * dot(suu, normal) - 2 * dot(su, sv) * dot(suv, normal) + dot(su, su) * dot(svv, normal);
    return -bend / (2 * length(normal) ** 3) || 0;
  });
}

function netOf({ surface: { countU, countV, points } }: Face): Float64Array[] {
  const rows = Array.from({ length: countU }, (_, i) => points.slice(3 * i * countV, 3 * (i + 1) * countV));
  const columns = Array.from({ length: countV }, (_, j) =>
    Float64Array.from({ length: 3 * countU }, (_, k) => rows[Math.floor(k / 3)][3 * j + (k % 3)]),
  );
  return [...rows, ...columns];
}

export function previewOf(model: Model): DisplayMesh {
  const chord = PREVIEW_CHORD * sizeOf(faceBounds(model));
  return toDisplayMesh(joinFaceMeshes(model.faces.map((face) => tessellateFace(face, chord, 40_000))), false);
}

/** `positions` are the points that were fitted, and `distances` theirs from the model. */
export function showModel(model: Model, positions: Float64Array, distances: Float32Array): ShownModel {
  const size = sizeOf(faceBounds(model));
  const fine = model.faces.map(
    ({ surface, loops }): Face => ({ surface: withShortSpans(surface, LONGEST_EDGE * size), loops }),
  );
  const meshes = fine.map((face) => tessellateFace(face, CHORD * size, MOST_TRIANGLES));
  const mesh = joinFaceMeshes(meshes);
  const curvature = new Float32Array(mesh.positions.length / 3);
  meshes.reduce((first, { parameters }, k) => {
    curvature.set(meanCurvatures(model.faces[k].surface, parameters), first);
    return first + parameters.length / 2;
  }, 0);
  const coverage = new Coverage(mesh, positions);
  return {
    mesh: { positions: mesh.positions, triangles: mesh.triangles },
    display: toDisplayMesh(mesh, true),
    curvature,
    curvatureRange: roundUp(Math.max(quantile(curvature.map(Math.abs), 0.9), 1 / size)),
    deviation: coverage.meanAt(mesh.positions, distances, 1).map((value) => value || 0),
    inferred: coverage.inferredAt(mesh.positions),
    edges: model.faces.flatMap((face) => edgesOf(face, CHORD * size)),
    isolines: fine.flatMap((face) => isolinesOf(face, WIRE_SPACING * size)),
    net: model.faces.flatMap(netOf),
    curves: (model.curves ?? []).map((curve) => tessellateCurve(curve, CHORD * size)),
  };
}
