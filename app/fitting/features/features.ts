import { InputError, messageOf } from '../../errors.ts';
import { likelyDirections, recoverPrism } from '../extrude/extrude.ts';
import { extrusionOf } from '../extrude/prism.ts';
import type { FitContext, FitMethod } from '../method.ts';
import type { Model } from '../model.ts';
import type { Feature } from './feature.ts';
import { featureCurves, featureModel } from './feature-faces.ts';
import { describeFeature } from './feature-numbers.ts';
import { growTree } from './grow-tree.ts';
import { type Survey, surveyCloud } from './survey.ts';
import { tidyTree } from './tidy-tree.ts';
import { counted, misfitNotes } from './verdict.ts';

const MOST_FEATURES = 30;

async function modelOf(tree: Feature[], { solids }: FitContext): Promise<Model> {
  if (tree.length === 1 && tree[0].operation === 'add') return featureModel(tree[0]);
  if (!solids) throw new Error('Combining features needs the CAD kernel, and the context has none.');
  return { faces: await solids.combine(tree), solid: true, features: tree, curves: tree.flatMap(featureCurves) };
}

/** Leaves out the found features that the kernel cannot join to those before them, so that the solid is always valid. */
async function soundModel(
  tree: Feature[],
  given: Feature[],
  context: FitContext,
): Promise<{ model: Model; notes: string[] }> {
  try {
    return { model: await modelOf(tree, context), notes: [] };
  } catch (error) {
    if (!context.solids || tree.length === given.length) throw error;
  }
  let kept = given.length ? given : tree.slice(0, 1);
  let model = await modelOf(kept, context);
  const reasons = new Map<Feature, string>();
  // A feature may touch the rest only through a later one, so each gets a second chance.
  for (const feature of [...tree, ...tree]) {
    if (kept.includes(feature)) continue;
    const trial = tree.filter((other) => other === feature || kept.includes(other));
    try {
      [model, kept] = [await modelOf(trial, context), trial];
      reasons.delete(feature);
    } catch (error) {
      reasons.set(feature, messageOf(error).split('. ')[0].replace(/\.$/, ''));
    }
  }
  return { model, notes: [...reasons].map(([{ id }, reason]) => `Found ${id}, but left it out. With it: ${reason}.`) };
}

/** The last resort, so that a poor fit can still be measured. */
const closestExtrusion = (survey: Survey): Feature => extrusionOf(recoverPrism(survey, likelyDirections(survey), {}));

export const features: FitMethod = {
  id: 'features',
  title: 'Feature tree',
  summary:
    'Extrusions, revolutions and sweeps, added and cut, with numbers that you can edit: machined and moulded parts.',
  settings: [
    {
      key: 'find',
      label: 'Features to find',
      kind: 'number',
      min: 0,
      max: MOST_FEATURES,
      whole: true,
      help: "At most this many, besides those of an earlier model. 0 only measures the earlier model's tree.",
    },
    {
      key: 'kind',
      label: 'Kind',
      kind: 'choice',
      choices: ['extrude', 'revolve', 'sweep'],
      help: 'Look only for features of this kind.',
    },
  ],
  async fit(input, context) {
    const given = input.base?.features ?? [];
    const most = (input.settings.find as number | undefined) ?? MOST_FEATURES;
    if (given.length + most === 0)
      throw new InputError('There are no features to keep and none to find. Set find to 1 or more.');
    context.progress('Finding features', 0);
    const survey = surveyCloud(input, most ? 40_000 : 4000);
    const onGrowth = (left: number): void => context.progress('Finding features', 0.1 + 0.7 * (1 - left));
    const kind = input.settings.kind as Feature['kind'] | undefined;
    const grown = most ? growTree(survey, { given, most, kind, onGrowth }) : given;
    context.progress('Combining features', 0.8);
    const { model, notes } = await soundModel(
      grown.length ? tidyTree(grown, given) : [closestExtrusion(survey)],
      given,
      context,
    );
    const tree = model.features ?? [];
    if (most && given.length && tree.length === given.length)
      notes.push('The points that are left suggest no further feature.');
    return {
      model,
      notes: [
        `${counted(tree.length, 'feature')}: ${tree.map(describeFeature).join('; ')}.`,
        ...notes,
        ...misfitNotes(tree, survey, 'made of these features', 'Add or change features, or try auto.'),
      ],
    };
  },
};
