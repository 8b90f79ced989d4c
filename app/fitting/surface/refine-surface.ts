import { InputError } from '../../errors.ts';
import { indicesWhere } from '../../geometry/cloud.ts';
import { subSurface } from '../../nurbs/edit-surface.ts';
import type { Interval } from '../../nurbs/knots.ts';
import { TrimRegion } from '../../nurbs/trim-region.ts';
import type { Face, NurbsCurve, NurbsSurface } from '../../nurbs/types.ts';
import type { FitContext, FitInput, Fitted } from '../method.ts';
import { modelBase } from './base/model-base.ts';
import { clampedSurfaceOf, isClosed, type Net, sizeOf } from './net.ts';
import { mostControlPoints, type RefineOptions, refineNet } from './refine/refine-net.ts';
import { isBeyondRim } from './refine/weigh.ts';
import { Workspace } from './solve/kernel.ts';
import { PAPER_REGULARISATION } from './solve/normal-system.ts';
import type { PointSet } from './solve/point-set.ts';
import { trimToData } from './trim.ts';

export interface BaseSurface {
  net: Net;
  /** `data` trims an open patch to its points; loops are kept as they are. */
  trim?: 'data' | NurbsCurve[][];
}

export const DEFAULT_OPTIONS: RefineOptions = {
  ...PAPER_REGULARISATION,
  solver: 'conjugate-gradient',
  insideOnly: false,
};

/** The knot cells that a loop reaches, so that each of several pieces need not carry the whole surface. */
function partUnder(loop: NurbsCurve, net: Net): NurbsSurface {
  const [rangeU, rangeV] = [net.breaksU, net.breaksV].map((breaks, axis): Interval => {
    const values = loop.points.filter((_, k) => k % 2 === axis).sort();
    return [breaks.findLast((t) => t < values[0]) ?? 0, breaks.find((t) => t > values[values.length - 1]) ?? 1];
  });
  return subSurface(clampedSurfaceOf(net), rangeU, rangeV);
}

/** The faces of an open patch. The distances of points that lie off them become NaN, to be measured to the edge. */
function trimmedFaces(net: Net, trim: BaseSurface['trim'], points: PointSet, distances: Float32Array): Face[] {
  const surface = clampedSurfaceOf(net);
  if (!trim || net.wraps) return [{ surface }];
  const [us, vs] = [points.column('u'), points.column('v')];
  if (trim !== 'data') {
    const region = new TrimRegion(trim);
    for (let k = 0; k < points.count; k++) if (!region.contains(us[k], vs[k])) distances[k] = NaN;
    return [{ surface, loops: trim }];
  }
  const [weights, confidences] = [points.column('weight'), points.column('confidence')];
  const { pieces, outside } = trimToData(net, us, vs, (k) => weights[k] > 0.1 * confidences[k]);
  if (pieces.length === 0) return [{ surface }];
  for (let k = 0; k < points.count; k++) if (outside[k]) distances[k] = NaN;
  return pieces.map((loops) => ({ surface: pieces.length > 1 ? partUnder(loops[0][0], net) : surface, loops }));
}

function describe(net: Net, faces: Face[]): string {
  const size = `${net.breaksU.length + 2} × ${net.breaksV.length + 2} control points`;
  if (isClosed(net)) return `One closed bicubic surface of ${size}, smooth across its seam and both poles.`;
  const holes = faces.reduce((sum, face) => sum + (face.loops?.length ?? 1) - 1, 0);
  const pieces = faces.length > 1 ? ` in ${faces.length} pieces` : '';
  const trimmed = faces[0].loops
    ? `, trimmed${pieces}${holes > 0 ? ` with ${holes} ${holes > 1 ? 'holes' : 'hole'}` : ''}`
    : '';
  return `One open bicubic surface of ${size}${trimmed}.`;
}

function limitNotes(net: Net, input: FitInput): string[] {
  if (input.control || sizeOf(net) < 0.97 * mostControlPoints(net, input)) return [];
  const way = net.wraps && input.toleranceIsDefault ? 'Give a tolerance' : 'Fix a larger net';
  return [`Refinement stopped at this size so that CAD systems open the model with ease. ${way} to go further.`];
}

/** Fits a base surface to the cloud and makes a model of it. */
export async function fitBase(
  base: BaseSurface,
  input: FitInput,
  options: RefineOptions,
  workspace: Workspace,
  context: FitContext,
): Promise<Fitted> {
  const { net, points, crossed } = await refineNet(base.net, input, options, workspace, context);
  const scope = options.insideOnly ? indicesWhere(points.count, (k) => !isBeyondRim(points, k)) : undefined;
  if (scope && scope.length < 10) {
    throw new InputError(
      'Hardly any points lie inside the picked boundaries. Pick them on the cloud, in order round the patch.',
    );
  }
  context.progress('Finishing the surface', 0.95);
  const distances = new Float32Array(points.column('distance'));
  const faces = trimmedFaces(net, base.trim, points, distances);
  return {
    model: { faces, solid: isClosed(net) },
    notes: [describe(net, faces), ...limitNotes(net, input)],
    flaw: crossed ? 'The surface folds or passes through itself in places.' : undefined,
    distances,
    scope,
  };
}

/**
 * Lets any method end in Brujic's: refines an open patch, a tube or a closed surface with two poles to the input's
 * tolerance. The result is bicubic, keeps the given shape where there are no points, and stays above the floor.
 */
export function refineSurface(surface: NurbsSurface, input: FitInput, context: FitContext): Promise<Fitted> {
  const { net } = modelBase({ surface }, Math.max(input.toleranceMm, input.noiseMm));
  return fitBase({ net }, input, DEFAULT_OPTIONS, new Workspace(context.pool), context);
}
