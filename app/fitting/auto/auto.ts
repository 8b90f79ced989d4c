import { partOf } from '../../parallel/job.ts';
import { controlPointsOf } from '../assess/model-size.ts';
import { features } from '../features/features.ts';
import type { FitContext, FitInput, FitMethod, Fitted } from '../method.ts';
import { surface } from '../surface/surface.ts';
import { type Candidate, LIGHTER_CANDIDATES, regularCandidates } from './candidates.ts';
import { Contest, type Entry, type Terms, volumeOf } from './contest.ts';

/** A free-form model replaces the refined surface only with less than this share of its control points. */
const LIGHTER = 0.7;
/** When nothing holds the tolerance, a regular shape is still taken if it is within this factor of the closest fit. */
const AS_CLOSE = 1.2;

const shareOf = (context: FitContext, k: number, parts: number): FitContext =>
  partOf(context, k / parts, (k + 1) / parts);

const openTerms = ({ floor }: FitInput): Terms => ({ solid: floor !== undefined, mostControlPoints: Infinity });

/** Those tried, up to the first that holds. */
async function tryRegular(
  contest: Contest,
  candidates: Candidate[],
  terms: Terms,
  context: FitContext,
): Promise<Entry[]> {
  const entries: Entry[] = [];
  for (const [k, candidate] of candidates.entries()) {
    const entry = await contest.enter(candidate, terms, shareOf(context, k, candidates.length));
    if (entry) entries.push(entry);
    if (entry?.holds) break;
  }
  return entries;
}

/** Another free form replaces the refined surface if it holds with a much smaller net, or holds where that does not. */
async function bestFreeForm(contest: Contest, refined: Entry, input: FitInput, context: FitContext): Promise<Entry> {
  const volume = refined.verdict.toleranceMet ? volumeOf(refined.fitted.model) : undefined;
  let best = refined;
  for (const [k, candidate] of LIGHTER_CANDIDATES.entries()) {
    const { model } = best.fitted;
    const terms = best.verdict.toleranceMet
      ? { solid: model.solid, mostControlPoints: LIGHTER * controlPointsOf(model), volume }
      : openTerms(input);
    const entry = await contest.enter(candidate, terms, shareOf(context, k, LIGHTER_CANDIDATES.length));
    if (entry?.holds && entry.verdict.toleranceMet) best = entry;
  }
  return best;
}

/** An earlier model or a fixed net leaves nothing to choose. */
async function fitAsDirected(input: FitInput, context: FitContext): Promise<Fitted> {
  const method = input.base?.features ? features : surface;
  const fitted = await method.fit(input, context);
  const why = input.base ? 'it updates the earlier model' : 'it takes a fixed control net';
  return { ...fitted, method: method.id, notes: [`Chose ${method.id}: ${why}.`, ...fitted.notes] };
}

async function fitAuto(input: FitInput, context: FitContext): Promise<Fitted> {
  if (input.base || input.control) return fitAsDirected(input, context);
  const contest = new Contest(input);
  context.progress('Looking for a regular shape', 0);
  const candidates = regularCandidates(input, context);
  const regular = await tryRegular(contest, candidates, openTerms(input), partOf(context, 0, 0.3));
  const exact = regular.find((entry) => entry.holds);
  if (exact) return contest.declare(exact, 'it is the simplest regular shape that holds the points');
  const refined = contest.assess('surface', await surface.fit(input, partOf(context, 0.3, 0.8)));
  const best = await bestFreeForm(contest, refined, input, partOf(context, 0.8, 0.95));
  if (best.verdict.toleranceMet) {
    return contest.declare(
      best,
      'no regular shape holds the points, and no other free form does with a much smaller net',
    );
  }
  const closeMm = AS_CLOSE * refined.verdict.rms;
  const close =
    regular.find((entry) => entry.verdict.rms < closeMm) ??
    (await contest.recall(candidates, closeMm, openTerms(input), partOf(context, 0.95, 1)));
  return close && close.verdict.rms < closeMm
    ? contest.declare(close, 'nothing holds the tolerance, and this regular shape is about as close as a free form')
    : contest.declare(refined, 'nothing holds the tolerance, and it is the most flexible method');
}

export const auto: FitMethod = {
  id: 'auto',
  title: 'Automatic',
  summary: 'Tries what suits the cloud and takes the simplest model that meets the tolerance.',
  settings: [],
  fit: fitAuto,
};
