import { clampCurve } from '../../nurbs/edit-curve.ts';
import { interpolateCurve, parametersOf } from '../../nurbs/fit-curve.ts';
import { levelPoles } from '../../nurbs/poles.ts';
import { signedDistances } from '../../nurbs/signed-distance.ts';
import type { NurbsCurve } from '../../nurbs/types.ts';
import { partOf } from '../../parallel/job.ts';
import { assessDeviation, type Deviation } from '../assess/deviation.ts';
import type { FitContext, FitInput, FitMethod, Fitted } from '../method.ts';
import type { Model } from '../model.ts';
import { samplesOf } from '../radial/chart.ts';
import { fitRadius } from '../radial/fit-radius.ts';
import { liftAboveFloor } from '../radial/lift.ts';
import { overlapShare } from '../radial/overlap.ts';
import { atMost, MOST_POINTS } from '../radial/polar.ts';
import { shapeAllowance } from '../radial/split-spans.ts';
import { refineSurface } from '../surface/refine-surface.ts';
import { BaseSurface } from './base-surface.ts';
import { chooseChart, type Slicing } from './choose-chart.ts';
import { type Cut, chooseCuts, TANGENT_SHARE } from './cuts.ts';
import { sectionCurves } from './section-curves.ts';
import { isPrescribed, SECTION_SETTINGS, type SectionSettings, sectionSettings } from './settings.ts';
import { skinCurves, stackedPoints } from './skin.ts';

/** Where along the skin each cut lies, by the same rule as the points along a section. */
function skinParameters(cuts: Cut[], curves: NurbsCurve[], { parameters }: SectionSettings): number[] {
  if (parameters === 'base') return cuts.map((cut) => cut.u);
  const rows = curves.filter((_, k) => cuts[k].role !== 'tangent');
  const along = [...parametersOf(stackedPoints(rows), curves[0].points.length, parameters)];
  if (rows.length === curves.length) return along;
  const inner = along.slice(1, -1);
  return [0, TANGENT_SHARE * inner[0], ...inner, 1 - TANGENT_SHARE * (1 - inner[inner.length - 1]), 1];
}

/** Slice, fit compatible curves, skin, close the poles: section 3 of Dimas et al. */
function skinBase(base: BaseSurface, settings: SectionSettings, input: FitInput): Model {
  const { poles } = base.chart;
  // It is no use following the base surface much more closely than that follows the points.
  const allowedMm = 2 * shapeAllowance(input) + 0.25 * Math.max(input.noiseMm, base.fit.errorMm);
  const cuts = chooseCuts(base, settings, input, allowedMm);
  const spans = input.control && Math.max(base.closed ? 3 : 1, input.control[1] - settings.degree);
  const curves = sectionCurves(base, cuts, settings, allowedMm, spans);
  const skin = levelPoles(skinCurves(curves, skinParameters(cuts, curves, settings), settings.skinDegree), poles);
  return {
    faces: [{ surface: input.floor ? liftAboveFloor(skin, poles, input.floor) : skin }],
    solid: poles[0],
    curves: curves.filter((_, k) => cuts[k].role === 'section').map(clampCurve),
  };
}

/** A quick skin through the base curves alone. */
function previewOf(base: BaseSurface): Model {
  const { along, round } = base.fit.net;
  const places = round.breaks.slice(0, base.closed ? -1 : undefined);
  const curves = along.breaks.map((u) =>
    interpolateCurve(Float64Array.from(places.flatMap((v) => base.point(u, v))), 3, {
      closed: base.closed,
      parameters: places,
    }),
  );
  return { faces: [{ surface: skinCurves(curves, along.breaks, 3) }], solid: base.chart.poles[0] };
}

function notesOn({ chart, form, inferred }: Slicing, model: Model, { floor }: FitInput): string[] {
  const notes = [
    `Skinned ${model.curves?.length} sections along a ${chart.spine.isStraight ? 'straight' : 'curved'} spine.`,
  ];
  if (form !== 'solid') notes.push(`The surface is an open ${form}. Set form to solid to close it.`);
  if (floor && inferred[1]) notes.push('The underside was not seen. It is closed smoothly, no lower than the disk.');
  if (inferred[0] || (inferred[1] && !floor)) notes.push('An end that no points cover is closed smoothly.');
  return notes;
}

/** Along a straight spine after all, if the surface turns out to fold about a curved one. */
function fitBaseSurface(input: FitInput, settings: SectionSettings, context: FitContext): [BaseSurface, Slicing] {
  const { noiseMm, toleranceMm, floor } = input;
  const slicing = chooseChart(input, settings);
  const { chart } = slicing;
  const samples = samplesOf(chart, atMost(input.cloud, MOST_POINTS));
  const fit = fitRadius(chart, samples, {
    noiseMm,
    toleranceMm,
    floor,
    onLevel(coarse, fraction) {
      context.progress('Fitting the base curves', 0.1 + 0.4 * fraction);
      context.preview?.(previewOf(new BaseSurface(chart, samples, coarse)));
    },
  });
  if (chart.folds(fit.net, 1)) return fitBaseSurface(input, { ...settings, spine: 'straight' }, context);
  return [new BaseSurface(chart, samples, fit), slicing];
}

/** Ends in Brujic's fit, if the operator asks for it, or if the skin misses the tolerance and that comes clearly closer. */
async function finished(
  skinned: Fitted,
  input: FitInput,
  { refine }: SectionSettings,
  context: FitContext,
): Promise<Fitted> {
  if (refine === false || (!refine && isPrescribed(input))) return skinned;
  const { positions } = atMost(input.cloud, 20_000);
  const deviationOf = ({ model }: Fitted): Deviation =>
    assessDeviation(positions, signedDistances(model.faces, positions), input.toleranceMm);
  const before = deviationOf(skinned);
  if (!refine && before.toleranceMet) return skinned;
  context.preview?.(skinned.model);
  const refined = await refineSurface(skinned.model.faces[0].surface, input, context);
  const after = deviationOf(refined);
  if (!refine && !after.toleranceMet && after.rms > 0.9 * before.rms) return skinned;
  return {
    ...refined,
    model: { ...refined.model, curves: skinned.model.curves },
    notes: [...skinned.notes, 'The skin was then refined on all the points.', ...refined.notes],
  };
}

async function fitSections(input: FitInput, context: FitContext): Promise<Fitted> {
  const settings = sectionSettings(input);
  context.progress('Finding the spine', 0);
  const [base, slicing] = fitBaseSurface(input, settings, context);
  context.progress('Skinning the sections', 0.5);
  const model = skinBase(base, settings, input);
  const notes = notesOn(slicing, model, input);
  if (settings.spine === 'curved' && base.chart.spine.isStraight)
    notes.push('The shape is too thick or too broken for a curved spine.');
  const overlap = overlapShare(base.chart, base.samples, input.noiseMm);
  if (overlap > 0.02)
    notes.push(`About ${Math.round(100 * overlap)} % of the points lie where a section has a fold or a second loop.`);
  return finished({ model, notes }, input, settings, partOf(context, 0.6, 1));
}

export const sections: FitMethod = {
  id: 'sections',
  title: 'Sections',
  summary: 'Slices the cloud and skins the loops: for fruit and other free shapes, straight or bent.',
  settings: SECTION_SETTINGS,
  fit: fitSections,
};
