import { InputError } from '../../errors.ts';
import type { Vec3 } from '../../geometry/vec3.ts';
import { partOf } from '../../parallel/job.ts';

import type { FitContext, FitInput, FitMethod, Fitted } from '../method.ts';
import type { Model } from '../model.ts';
import { closedBase } from './base/closed-base.ts';
import { coonsBase } from './base/coons-base.ts';
import { faceOutward } from './base/face-outward.ts';
import { modelBase } from './base/model-base.ts';
import { openBase } from './base/open-base.ts';
import { findOutside } from './base/outside.ts';
import { surveyCloud } from './base/survey.ts';
import { type BaseSurface, DEFAULT_OPTIONS, fitBase } from './refine-surface.ts';
import { Workspace } from './solve/kernel.ts';
import { SOLVERS, type Solver } from './solve/solvers.ts';

/** A cloud that blocks more than this share of the view from its inner side is the skin of a solid. */
const ENCLOSED = 0.6;

interface ChosenBase extends BaseSurface {
  notes: string[];
}

function baseFromModel({ faces }: Model, toleranceMm: number): ChosenBase {
  if (faces.length !== 1) {
    throw new InputError(
      `The surface method updates a model of one face, and this one has ${faces.length}. Fit the cloud afresh, or use the method that made the model.`,
    );
  }
  const { net, loops } = modelBase(faces[0], toleranceMm / 4);
  return {
    net,
    trim: loops,
    notes: ['The existing model was updated, and keeps its shape where there are no new points.'],
  };
}

async function automaticBase({ cloud, floor, settings }: FitInput, workspace: Workspace): Promise<ChosenBase> {
  const survey = surveyCloud(cloud.positions);
  const sides = settings.shape === 'open' ? undefined : findOutside(survey, floor);
  if (!sides || !(settings.shape === 'closed' || floor || sides.enclosure > ENCLOSED)) {
    const net = faceOutward(await openBase(survey, workspace), cloud);
    return { net, trim: settings.untrimmed ? undefined : 'data', notes: [] };
  }
  const closure = `What was not seen is inferred: it is closed smoothly${floor ? ', and never below the disk' : ''}.`;
  return { net: closedBase(survey, sides, floor), notes: sides.enclosure < 0.99 ? [closure] : [] };
}

async function chooseBase(input: FitInput, workspace: Workspace): Promise<ChosenBase> {
  const { base, cloud, settings, toleranceMm } = input;
  if (!settings.boundaries) return base ? baseFromModel(base, toleranceMm) : automaticBase(input, workspace);
  return {
    net: faceOutward(coonsBase(settings.boundaries as Vec3[]), cloud),
    trim: settings.untrimmed ? undefined : 'data',
    notes: [
      'The base is the Coons patch of the picked boundaries. Points outside them are left out of the fit and of the deviation.',
    ],
  };
}

/** A sheet that tangles has been pulled over something with a back to it, which a solid may hold without folding. */
async function closedInstead(open: Fitted, input: FitInput, context: FitContext): Promise<Fitted> {
  try {
    const closed = await fitSurface(
      { ...input, settings: { ...input.settings, shape: 'closed' } },
      partOf(context, 0.9, 1),
    );
    return closed.flaw
      ? open
      : { ...closed, notes: [...closed.notes, 'An open patch would have folded, so the shape was closed.'] };
  } catch (error) {
    if (error instanceof InputError) return open;
    throw error;
  }
}

async function fitSurface(input: FitInput, context: FitContext): Promise<Fitted> {
  const {
    alpha = DEFAULT_OPTIONS.alpha,
    beta = DEFAULT_OPTIONS.beta,
    solver = DEFAULT_OPTIONS.solver,
    boundaries,
  } = input.settings;
  const options = {
    alpha: alpha as number,
    beta: beta as number,
    solver: solver as Solver,
    insideOnly: boundaries !== undefined,
  };
  const workspace = new Workspace(context.pool);
  context.progress('Finding the base surface', 0);
  const base = await chooseBase(input, workspace);
  const fitted = await fitBase(base, input, options, workspace, partOf(context, 0.2, 1));
  const result = { ...fitted, notes: [...fitted.notes, ...base.notes] };
  const guessedOpen = base.trim === 'data' && !boundaries && !input.settings.shape;
  return fitted.flaw && guessedOpen ? closedInstead(result, input, context) : result;
}

/** Brujic, Ainsworth and Ristic, "Fast and accurate NURBS fitting for reverse engineering" (2010). */
export const surface: FitMethod = {
  id: 'surface',
  title: 'Free-form surface',
  summary: 'One smooth surface refined to the tolerance: a trimmed patch, or a solid of any shape without handles.',
  settings: [
    {
      key: 'shape',
      label: 'Shape',
      help: 'An open patch or a closed solid.',
      kind: 'choice',
      choices: ['open', 'closed'],
    },
    {
      key: 'boundaries',
      label: 'Boundaries',
      help: 'Go round a patch from a corner with the same number of points on each of its four sides.',
      kind: 'points',
      least: 4,
      most: 64,
    },
    { key: 'untrimmed', label: 'Leave untrimmed', help: 'Keeps the whole four-sided patch.', kind: 'flag' },
    {
      key: 'alpha',
      label: 'Smoothing α',
      help: 'Evens out the surface where points are few. 0.1 by default.',
      kind: 'number',
      min: 0,
      max: 1e6,
    },
    {
      key: 'beta',
      label: 'Holding β',
      help: 'Holds unmeasured regions in place. 0.001 by default.',
      kind: 'number',
      min: 1e-9,
      max: 1e6,
    },
    {
      key: 'solver',
      label: 'Solver',
      help: 'All give the same surface; the first is the fastest.',
      kind: 'choice',
      choices: [...SOLVERS],
    },
  ],
  fit: fitSurface,
};
