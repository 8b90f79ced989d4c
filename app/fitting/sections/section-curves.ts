import { clamp } from '../../geometry/statistics.ts';
import { curvePoints } from '../../nurbs/evaluate-curve.ts';
import { fitCurve, parametersOf } from '../../nurbs/fit-curve.ts';
import { averagedBreaks, evenBreaks } from '../../nurbs/knots.ts';
import { CurveProjector } from '../../nurbs/project-curve.ts';
import type { NurbsCurve } from '../../nurbs/types.ts';
import type { SplineAxis } from '../radial/radius-net.ts';
import { adaptBreaks, bundleOf } from './adapt.ts';
import type { BaseSurface } from './base-surface.ts';
import type { Cut } from './cuts.ts';
import { fitWeights, type ParameterisedPoints } from './fit-weights.ts';
import type { SectionSettings } from './settings.ts';
import { fillSlice, pointOnCut, type Slice, slicePoints } from './slice.ts';

const CHAIN_LINKS = 256;
/** Far too weak to shrink a curve, it only bridges a span that correction has emptied. */
const SMOOTHING = 1e-10;

/**
 * From a place on the base curve to a parameter (equations 17 to 19). The chords are those of a chain along the base
 * curve, since chords between noisy neighbours would measure the noise.
 */
function parameterScale(base: BaseSurface, cut: Cut, { parameters }: SectionSettings): (place: number) => number {
  if (parameters === 'base' || cut.role === 'pole') return (place) => place;
  const chain = Float64Array.from(evenBreaks(CHAIN_LINKS).flatMap((v) => pointOnCut(base, cut, v)));
  const along = parametersOf(chain, 3, parameters);
  return (place) => {
    const link = clamp(Math.floor(place * CHAIN_LINKS), 0, CHAIN_LINKS - 1);
    return along[link] + (place * CHAIN_LINKS - link) * (along[link + 1] - along[link]);
  };
}

/** The fewest breaks that hold every section's base curve within `allowedMm`. */
function commonBreaks(base: BaseSurface, cuts: Cut[], degree: number, allowedMm: number): number[] {
  const bundle = bundleOf(evenBreaks(768), (v) => cuts.map((cut) => pointOnCut(base, cut, v)));
  return adaptBreaks(
    evenBreaks(Math.max(base.closed ? 6 : 2, base.closed ? degree + 1 : 0)),
    bundle,
    allowedMm,
    (breaks) =>
      fitCurve(bundle.points, bundle.dimension, bundle.parameters, {
        degree,
        breaks,
        closed: base.closed,
        smoothing: SMOOTHING,
      }),
  );
}

/** Each span gets an equal share of the points' parameters, with some for the gaps, which have to be spanned too. */
function averaged(slices: Slice[], scales: ((place: number) => number)[], spans: number): number[] {
  const pooled = slices.flatMap((slice, k) => slice.places.map(scales[k]));
  return averagedBreaks(
    Float64Array.from([...pooled, ...evenBreaks(Math.max(spans, Math.ceil(pooled.length / 4)))]).sort(),
    spans,
  );
}

function fitSection(
  { points, parameters, confidence }: ParameterisedPoints,
  axis: SplineAxis,
  weights?: Float64Array,
): NurbsCurve {
  return fitCurve(points, 3, parameters, {
    degree: axis.degree,
    breaks: axis.breaks,
    closed: axis.periodic,
    confidence,
    weights,
    smoothing: SMOOTHING,
  });
}

function squaredError(section: ParameterisedPoints, curve: NurbsCurve): number {
  return curvePoints(curve, section.parameters).reduce(
    (sum, value, i) => sum + section.confidence[Math.floor(i / 3)] * (value - section.points[i]) ** 2,
    0,
  );
}

/** Step 5 of the paper's fitting algorithm: each point takes the parameter of its closest point on the curve. */
function corrected(section: ParameterisedPoints, curve: NurbsCurve): ParameterisedPoints {
  const projector = new CurveProjector(curve);
  const parameters = section.parameters.map((t, i) => {
    projector.project(section.points.subarray(3 * i, 3 * i + 3), t);
    return projector.t;
  });
  return { ...section, parameters };
}

/** One curve for each cut, all with the same degree, knots and weights. `spans` fixes how many knots. */
export function sectionCurves(
  base: BaseSurface,
  cuts: Cut[],
  settings: SectionSettings,
  allowedMm: number,
  spans?: number,
): NurbsCurve[] {
  const { degree, knots } = settings;
  const slices = slicePoints(base, cuts, settings.thickness);
  const scales = cuts.map((cut) => parameterScale(base, cut, settings));
  const needed = spans ? evenBreaks(spans) : commonBreaks(base, cuts, degree, allowedMm);
  const count = needed.length - 1;
  const breaks =
    knots === 'adaptive' ? needed : knots === 'uniform' ? evenBreaks(count) : averaged(slices, scales, count);
  const axis: SplineAxis = { degree, breaks, periodic: base.closed };
  let sections = slices.map((slice, k): ParameterisedPoints => {
    fillSlice(slice, base, cuts[k], breaks, degree);
    return {
      points: Float64Array.from(slice.points),
      parameters: Float64Array.from(slice.places, scales[k]),
      confidence: slice.weights,
    };
  });
  const measured = sections.filter((_, k) => cuts[k].role === 'section');
  const errorOf = (trial: Float64Array): number =>
    measured.reduce((sum, section) => sum + squaredError(section, fitSection(section, axis, trial)), 0);
  const weights = settings.weights ? fitWeights(measured, axis, errorOf) : undefined;
  for (let round = 0; round < settings.corrections; round++) {
    sections = sections.map((section, k) =>
      cuts[k].role === 'pole' ? section : corrected(section, fitSection(section, axis, weights)),
    );
  }
  return sections.map((section) => fitSection(section, axis, weights));
}
