import { boundsOf } from '../geometry/cloud.ts';
import { sizeOf } from '../geometry/far-origin.ts';
import { distance, type Vec3, vec3At } from '../geometry/vec3.ts';
import { fixedParameter, loopsOf, spaceCurve } from './borders.ts';
import { clampCurve, subCurve } from './edit-curve.ts';
import { CurveEvaluator } from './evaluate-curve.ts';
import { domainOf } from './knots.ts';
import { CurveProjector } from './project-curve.ts';
import type { Face, NurbsCurve } from './types.ts';

/** One face's use of an edge. */
export interface Trim {
  /** In the face's (u, v). */
  curve: NurbsCurve;
  vertices: [number, number];
  /** -1 at a pole. */
  edge: number;
  /** Whether it runs against its edge. */
  reversed: boolean;
  loop: number;
}

export interface Edge {
  curve: NurbsCurve;
  vertices: [number, number];
  trims: number[];
}

/** How faces meet, with everything named by its index. */
export interface BoundaryGraph {
  vertices: Vec3[];
  edges: Edge[];
  trims: Trim[];
  /** Each face's outer loop comes before its holes. */
  loops: { face: number; trims: number[] }[];
}

/** A stretch of a loop in (u, v) and in space, on the same parameters. */
interface Border {
  inParameters: NurbsCurve;
  inSpace: NurbsCurve;
}

/** Borders closer than this are one edge. */
export const JOIN_MM = 1e-3;

const endsOf = ({ points }: NurbsCurve): Vec3[] => [vec3At(points, 0), vec3At(points, points.length / 3 - 1)];

function borderOf({ surface }: Face, trim: NurbsCurve): Border {
  const clamped = clampCurve(trim);
  const inSpace = spaceCurve(surface, clamped);
  if (fixedParameter(clamped) === undefined) return { inParameters: clamped, inSpace };
  const [from, to] = domainOf(inSpace.knots, inSpace.degree);
  return { inParameters: { ...clamped, knots: Float64Array.of(from, from, to, to), weights: undefined }, inSpace };
}

function vertexAt(vertices: Vec3[], point: Vec3): number {
  const known = vertices.findIndex((vertex) => distance(vertex, point) <= JOIN_MM);
  return known >= 0 ? known : vertices.push(point) - 1;
}

/** A border that passes through another's end is cut there, so that both sides of it have the same pieces. */
function splitAtVertices(border: Border, vertices: Vec3[]): Border[] {
  const { inParameters, inSpace } = border;
  const { min, max } = boundsOf(inSpace.points);
  const near = vertices.filter(
    (vertex) =>
      vertex.every((value, k) => value >= min[k] - JOIN_MM && value <= max[k] + JOIN_MM) &&
      endsOf(inSpace).every((end) => distance(end, vertex) > 2 * JOIN_MM),
  );
  if (near.length === 0) return [border];
  const projector = new CurveProjector(inSpace);
  const inner = near.flatMap((vertex) => (projector.project(vertex) <= JOIN_MM ? [projector.t] : []));
  const cuts = [...domainOf(inSpace.knots, inSpace.degree), ...inner].sort((a, b) => a - b);
  return cuts.slice(1).map((to, i) => ({
    inParameters: subCurve(inParameters, cuts[i], to),
    inSpace: subCurve(inSpace, cuts[i], to),
  }));
}

/** The edge that this border runs back along, which a second face may share. */
function mateOf(edges: Edge[], inSpace: NurbsCurve, [from, to]: [number, number]): number {
  const evaluator = new CurveEvaluator(inSpace);
  const middle = evaluator.point((evaluator.domain[0] + evaluator.domain[1]) / 2);
  return edges.findIndex(
    ({ curve, vertices, trims }) =>
      trims.length === 1 &&
      vertices[0] === to &&
      vertices[1] === from &&
      new CurveProjector(curve).project(middle) <= JOIN_MM,
  );
}

function addTrim({ vertices, edges, trims }: BoundaryGraph, { inParameters, inSpace }: Border, loop: number): number {
  const [from, to] = endsOf(inSpace).map((end) => vertexAt(vertices, end));
  const trim: Trim = { curve: inParameters, vertices: [from, to], edge: -1, reversed: false, loop };
  if (from !== to || sizeOf(inSpace.points) > JOIN_MM) {
    trim.edge = mateOf(edges, inSpace, trim.vertices);
    trim.reversed = trim.edge >= 0;
    if (!trim.reversed) {
      const points = inSpace.points.slice();
      points.set(vertices[from]);
      points.set(vertices[to], points.length - 3);
      trim.edge = edges.push({ curve: { ...inSpace, points }, vertices: [from, to], trims: [] }) - 1;
    }
    edges[trim.edge].trims.push(trims.length);
  }
  return trims.push(trim) - 1;
}

/** Finds the vertices, seams, poles and shared edges of faces that all point outward. */
export function boundaryGraph(faces: Face[]): BoundaryGraph {
  const graph: BoundaryGraph = { vertices: [], edges: [], trims: [], loops: [] };
  const loops = faces.flatMap((face, index) =>
    loopsOf(face).map((loop) => ({ face: index, borders: loop.map((trim) => borderOf(face, trim)) })),
  );
  for (const { inSpace } of loops.flatMap(({ borders }) => borders)) vertexAt(graph.vertices, endsOf(inSpace)[0]);
  graph.loops = loops.map(({ face, borders }, loop) => ({
    face,
    trims: borders
      .flatMap((border) => splitAtVertices(border, graph.vertices))
      .map((border) => addTrim(graph, border, loop)),
  }));
  return graph;
}
