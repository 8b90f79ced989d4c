import { boundsOf } from '../../app/geometry/cloud.ts';
import { type BoundaryGraph, boundaryGraph, JOIN_MM, type Trim } from '../../app/nurbs/boundary-graph.ts';
import { domainOf } from '../../app/nurbs/knots.ts';
import { mapCurve } from '../../app/nurbs/transform.ts';
import type { Face, NurbsCurve, NurbsSurface } from '../../app/nurbs/types.ts';
import {
  type Chunk,
  curveObject,
  doubles,
  group,
  intList,
  ints,
  object,
  type Piece,
  surfaceObject,
  table,
  UNKNOWN_BOX,
  version,
} from './archive.ts';

const TRIM = { boundary: 1, mated: 2, seam: 3, singular: 4 };
const LOOP = { outer: 1, inner: 2 };
/** For a constant u and for a constant v: inside the domain, on its low side and on its high side. */
const ISO = [
  [1, 3, 5],
  [2, 4, 6],
];

const domainPiece = ({ knots, degree }: NurbsCurve): Piece => doubles(...domainOf(knots, degree));

function trimKind({ edges, trims }: BoundaryGraph, trim: Trim): number {
  if (trim.edge < 0) return TRIM.singular;
  const [first, second] = edges[trim.edge].trims;
  if (second === undefined) return TRIM.boundary;
  return trims[first].loop === trims[second].loop ? TRIM.seam : TRIM.mated;
}

function isoKind(surface: NurbsSurface, curve: NurbsCurve): number {
  const { min, max } = boundsOf(mapCurve(curve, ([u, v]) => [u, v, 0]).points);
  const domains = [domainOf(surface.knotsU, surface.degreeU), domainOf(surface.knotsV, surface.degreeV)];
  for (const [k, [low, high]] of domains.entries()) {
    const slack = 1e-8 * (high - low);
    if (max[k] - min[k] <= slack) return ISO[k][min[k] <= low + slack ? 1 : max[k] >= high - slack ? 2 : 0];
  }
  return 0;
}

/** Rhino wants each trim to start at the very numbers at which the one before it ends. */
function closedUp({ trims, loops }: BoundaryGraph): NurbsCurve[] {
  return loops.flatMap((loop) =>
    loop.trims.map((index, i) => {
      const points = trims[index].curve.points.slice();
      points.set(trims[loop.trims.at(i - 1) ?? index].curve.points.slice(-2));
      return { ...trims[index].curve, points };
    }),
  );
}

function topologyTables(graph: BoundaryGraph, faces: Face[]): Chunk[] {
  const { vertices, edges, trims, loops } = graph;
  const edgesAt = (vertex: number): number[] =>
    edges.flatMap((edge, e) => edge.vertices.filter((end) => end === vertex).map(() => e));
  const vertexRows = vertices.map((point, i) => [ints(i), doubles(...point), intList(edgesAt(i)), doubles(JOIN_MM)]);
  const edgeRows = edges.map((edge, i) => {
    const domain = domainPiece(edge.curve);
    return [ints(i, i, 0), domain, ints(...edge.vertices), intList(edge.trims), doubles(JOIN_MM), domain];
  });
  const trimRows = trims.map((trim, i) => {
    const domain = domainPiece(trim.curve);
    const iso = isoKind(faces[loops[trim.loop].face].surface, trim.curve);
    const links = ints(trim.edge, ...trim.vertices, Number(trim.reversed), trimKind(graph, trim), iso, trim.loop);
    const [noGap, reserved] = [doubles(0, 0), new Uint8Array(32)];
    return [ints(i, i), domain, links, noGap, domain, reserved, noGap];
  });
  const loopRows = loops.map((loop, i) => {
    const kind = loops[i - 1]?.face === loop.face ? LOOP.inner : LOOP.outer;
    return [ints(i), intList(loop.trims), ints(kind, loop.face)];
  });
  const faceRows = faces.map((_, i) => [
    ints(i),
    intList(loops.flatMap(({ face }, l) => (face === i ? [l] : []))),
    ints(i, 0, 0),
  ]);
  return [vertexRows, edgeRows, trimRows, loopRows, faceRows].map(table);
}

/** A joined polysurface as openNURBS stores it, with a display mesh for each face. rhino3dm can build no trimmed one. */
export function brepObject(faces: Face[], displayMeshes: Chunk[]): Chunk {
  const graph = boundaryGraph(faces);
  const present = (item: Chunk): Piece[] => [ints(1), item];
  return object('brep', [
    version(3, 1),
    table(closedUp(graph).map(curveObject).map(present)),
    table(graph.edges.map(({ curve }) => present(curveObject(curve)))),
    table(faces.map(({ surface }) => present(surfaceObject(surface)))),
    ...topologyTables(graph, faces),
    UNKNOWN_BOX,
    group(displayMeshes.flatMap((mesh) => [Uint8Array.of(1), mesh])),
    group([new Uint8Array(faces.length)]),
  ]);
}
