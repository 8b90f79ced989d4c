import { EigenvalueDecomposition, Matrix } from 'ml-matrix';
import { principalAxes } from '../../../geometry/principal-axes.ts';
import { clamp, mean } from '../../../geometry/statistics.ts';
import { addScaled, distance, dot, perpendiculars, scale, type Vec3 } from '../../../geometry/vec3.ts';
import { groupByKeys } from '../../../geometry/voxel-index.ts';
import { evenBreaks } from '../../../nurbs/knots.ts';
import { type Layout, type Net, netThrough, OPEN, sizeOf } from '../net.ts';
import { findCrossings } from '../refine/crossings.ts';
import type { Workspace } from '../solve/kernel.ts';
import { prepareSystem } from '../solve/normal-system.ts';
import { PointSet } from '../solve/point-set.ts';
import { solveSystem } from '../solve/solvers.ts';
import { furthestOf, pathLengths } from './graph.ts';
import { cone } from './outside.ts';
import { neighboursOf, type Survey } from './survey.ts';

type Flat = [number, number];

const LANDMARKS = 24;

/** The share of the sites that lie far in front of or behind another, seen along `view`. */
function hiddenShare({ sites, side }: Survey, view: Vec3): number {
  const [x, y] = perpendiculars(view);
  const keys = new Int32Array(2 * sites.length).map((_, k) =>
    Math.floor(dot(sites[k >> 1], k % 2 ? y : x) / (1.5 * side)),
  );
  const { voxelOf, first } = groupByKeys(keys, 2);
  return mean(
    sites.map((site, i) => (Math.abs(dot(site, view) - dot(sites[first[voxelOf[i]]], view)) > 8 * side ? 1 : 0)),
  );
}

/** The direction from which the least of the cloud is hidden or edge on, and whether that makes it a height field. */
function bestView(survey: Survey, thinnest: Vec3): { view: Vec3; isHeightField: boolean } {
  const badShare = (view: Vec3, cosine: number): number =>
    mean(survey.normals.map((normal) => (Math.abs(dot(normal, view)) < cosine ? 1 : 0))) +
    3 * hiddenShare(survey, view);
  if (badShare(thinnest, 0.45) < 0.04) return { view: thinnest, isHeightField: true };
  const views = [thinnest, ...cone(thinnest, 120, 1)];
  const shares = views.map((view) => badShare(view, 0.25));
  const least = Math.min(...shares);
  return { view: views[shares.indexOf(least)], isHeightField: least < 0.07 };
}

/** Each site's neighbours, both ways, with separate pieces bridged at their narrowest gap. */
function connectedGraph(survey: Survey): number[][] {
  const { sites, tree } = survey;
  const graph = neighboursOf(survey, 14);
  for (const [i, others] of graph.entries()) for (const j of others) if (!graph[j].includes(i)) graph[j].push(i);
  for (;;) {
    const lengths = pathLengths(tree.positions, graph, 0);
    let from = lengths.indexOf(Infinity);
    if (from < 0) return graph;
    const nearest = (to: number, reached: boolean): number =>
      furthestOf(lengths.map((mm, i) => (mm < Infinity === reached ? -distance(sites[i], sites[to]) : -Infinity)));
    from = nearest(nearest(from, true), false);
    const to = nearest(from, true);
    graph[from].push(to);
    graph[to].push(from);
  }
}

/** Lays a curved sheet flat so that distances along it are kept as well as they can be (landmark scaling). */
function unroll(survey: Survey): Flat[] {
  const graph = connectedGraph(survey);
  const landmarks: number[] = [];
  const squares: Float64Array[] = [];
  let clearance = pathLengths(survey.tree.positions, graph, 0);
  while (landmarks.length < Math.min(LANDMARKS, graph.length)) {
    landmarks.push(furthestOf(clearance));
    const lengths = pathLengths(survey.tree.positions, graph, landmarks[landmarks.length - 1]);
    clearance = landmarks.length === 1 ? lengths : clearance.map((mm, i) => Math.min(mm, lengths[i]));
    squares.push(lengths.map((mm) => mm * mm));
  }
  const between = landmarks.map((a, i) => landmarks.map((b, j) => (squares[i][b] + squares[j][a]) / 2));
  const means = between.map(mean);
  const centred = between.map((row, i) => row.map((value, j) => (means[i] + means[j] - mean(means) - value) / 2));
  const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(new Matrix(centred), {
    assumeSymmetric: true,
  });
  const axes = [1, 2].map((rank) => {
    const k = landmarks.length - rank;
    return eigenvectorMatrix.getColumn(k).map((value) => value / Math.sqrt(Math.abs(realEigenvalues[k]) || 1));
  });
  return graph.map(
    (_, site) =>
      axes.map((axis) => axis.reduce((sum, value, i) => sum + (value * (means[i] - squares[i][site])) / 2, 0)) as Flat,
  );
}

/** Turns flat points so that their bounding rectangle is least and lies longer along u, then scales it into [0, 1]². */
function frameSnugly(flat: Flat[], margin: number): { parameters: Flat[]; extents: number[] } {
  const turned = (angle: number): number[][] => {
    const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
    return [flat.map(([x, y]) => cos * x + sin * y), flat.map(([x, y]) => cos * y - sin * x)];
  };
  const extentsOf = (angle: number): number[] =>
    turned(angle).map((values) => Math.max(...values) - Math.min(...values) + 2 * margin);
  const angles = evenBreaks(90, 0, Math.PI / 2);
  const areas = angles.map((angle) => extentsOf(angle).reduce((a, b) => a * b));
  const snuggest = angles[areas.indexOf(Math.min(...areas))];
  const angle = snuggest + (extentsOf(snuggest).reduce((a, b) => a - b) < 0 ? Math.PI / 2 : 0);
  const extents = extentsOf(angle);
  const [us, vs] = turned(angle).map((values, axis) => {
    const start = Math.min(...values) - margin;
    return values.map((value) => (value - start) / extents[axis]);
  });
  return { parameters: us.map((u, i) => [u, vs[i]]), extents };
}

function evenLayout(extents: number[], cells: number): Layout {
  const side = Math.sqrt((extents[0] * extents[1]) / cells);
  const [breaksU, breaksV] = extents.map((mm) => evenBreaks(clamp(Math.round(mm / side), 1, cells)));
  return { ...OPEN, breaksU, breaksV };
}

/** A patch a little larger than the cloud: a plane under a height field that lies along it, or else a smooth sheet through the cloud. */
export async function openBase(survey: Survey, workspace: Workspace): Promise<Net> {
  const { sites, side, tree } = survey;
  const thinnest = principalAxes(tree.positions).axes[2];
  const { view, isHeightField } = bestView(survey, thinnest);
  if (!isHeightField) {
    const { parameters, extents } = frameSnugly(unroll(survey), 3 * side);
    for (const cells of [60, 20, 6]) {
      const { net, kept } = await sheetThrough(
        tree.positions,
        parameters,
        evenLayout(extents, Math.min(cells, sites.length / 8)),
        workspace,
      );
      if (findCrossings(net, { kept }).length === 0) return net;
    }
  }
  const [x, y] = perpendiculars(view);
  const flat = sites.map((site): Flat => [dot(site, x), dot(site, y)]);
  const { parameters, extents } = frameSnugly(flat, 1.5 * side);
  const height = scale(view, mean(sites.map((site) => dot(site, view))));
  const onPlane = flat.flatMap(([a, b]) => addScaled(addScaled(height, x, a), y, b));
  // A plane that stands across the cloud is too far from it for the first projection to keep its parts apart.
  const isAcross = Math.abs(dot(view, thinnest)) < 0.85;
  const through = isAcross ? tree.positions : Float64Array.from(onPlane);
  return (await sheetThrough(through, parameters, evenLayout(extents, 6), workspace)).net;
}

/** The smooth net that passes near each point at its parameters, and carries straight on; and its cells that have points. */
async function sheetThrough(
  positions: Float64Array,
  parameters: Flat[],
  layout: Layout,
  workspace: Workspace,
): Promise<{ net: Net; kept: Uint8Array }> {
  const release = workspace.memory.mark();
  const points = new PointSet(workspace, { positions });
  for (const [i, [u, v]] of parameters.entries()) points.place(i, u, v);
  await points.locate(layout);
  const start = netThrough(layout, () => [0, 0, 0]);
  const system = await prepareSystem(points, start, { alpha: (0.02 * points.count) / sizeOf(layout), beta: 1e-9 });
  const { net } = await solveSystem(system, 'cholesky', 0.001);
  const kept = points.occupiedCells(layout);
  release();
  return { net, kept };
}
