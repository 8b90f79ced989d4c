import { messageOf } from '../../errors.ts';
import { countOf, selectPoints } from '../../geometry/cloud.ts';
import { sampleIndices } from '../../geometry/random.ts';
import { partOf } from '../../parallel/job.ts';
import { millimetres } from '../assess/fit-quality.ts';
import { features } from '../features/features.ts';
import type { FitContext, FitInput, FitMethod, Fitted, MethodId } from '../method.ts';
import type { Model } from '../model.ts';
import { surface } from '../surface/surface.ts';
import { type Candidate, LIGHTER_CANDIDATES, regularCandidates } from './candidates.ts';
import { judgeFor, type Verdict } from './judge.ts';

const TRIAL_POINTS = 15_000;
/** A free-form model replaces the refined surface only with less than this share of its control points. */
const LIGHTER = 0.7;

interface Entry {
  method: MethodId;
  fitted: Fitted;
  verdict: Verdict;
}

/** Why a model will not do, or nothing if it will. */
type Objection = (verdict: Verdict, model: Model) => string | undefined;

/** Runs candidates, and remembers why each was passed over. */
class Contest {
  readonly reasons: string[] = [];
  readonly judge: (model: Model) => Verdict;
  private readonly trial?: FitInput;

  constructor(private readonly input: FitInput) {
    const count = countOf(input.cloud);
    this.judge = judgeFor(input);
    if (count > 2 * TRIAL_POINTS)
      this.trial = { ...input, cloud: selectPoints(input.cloud, sampleIndices(count, TRIAL_POINTS)) };
  }

  /** With `hopeless`, first on a sample, and on all the points only if that has nothing against it. */
  async enter(
    { method, settings }: Candidate,
    objection: Objection,
    context: FitContext,
    hopeless?: Objection,
  ): Promise<Entry | undefined> {
    const quiet: FitContext = {
      ...context,
      preview: undefined,
      progress: (_stage, fraction) => context.progress(`Trying ${method.id}`, fraction),
    };
    const run = async (input: FitInput, against: Objection, share: FitContext): Promise<Entry | undefined> => {
      const fitted = await method.fit({ ...input, settings }, share);
      const verdict = this.judge(fitted.model);
      const reason = input.floor && !fitted.model.solid ? 'is not a solid' : against(verdict, fitted.model);
      if (reason) this.reasons.push(`${method.id} ${reason}`);
      return reason ? undefined : { method: method.id, fitted, verdict };
    };
    try {
      if (hopeless && this.trial && !(await run(this.trial, hopeless, partOf(quiet, 0, 0.4)))) return undefined;
      return await run(this.input, objection, partOf(quiet, 0.4, 1));
    } catch (error) {
      // One method's failure on a cloud that is not of its kind must not cost the operator the others.
      this.reasons.push(`${method.id} made no model (${messageOf(error).split('. ')[0].replace(/\.$/, '')})`);
      return undefined;
    }
  }

  declare({ method, fitted }: Entry, why: string): Fitted {
    const others = this.reasons.length > 0 ? [`Also tried: ${this.reasons.join('; ')}.`] : [];
    return { ...fitted, method, notes: [`Chose ${method}: ${why}.`, ...fitted.notes, ...others] };
  }
}

const missBy = ({ rms, worstRegionRms }: Verdict, toleranceMm: number): string =>
  rms > toleranceMm ? `is off by ${millimetres(rms)}` : `is off by ${millimetres(worstRegionRms)} in one region`;

/** Holding the tolerance is not enough when it is close to the noise: what is left must look like noise too. */
function shortfall(verdict: Verdict, { toleranceMm, noiseMm }: FitInput): string | undefined {
  // Below the noise no model can hold the tolerance, so the noise is the goal.
  const reachable = toleranceMm >= noiseMm ? verdict.toleranceMet : verdict.worstRegionRms < 1.6 * noiseMm;
  if (!reachable) return missBy(verdict, toleranceMm);
  const allowedMm = Math.max(0.3 * Math.max(toleranceMm, noiseMm), toleranceMm - noiseMm);
  return verdict.shapeErrorMm > allowedMm
    ? `leaves ${millimetres(verdict.shapeErrorMm)} of shape that is not noise`
    : undefined;
}

async function firstRegular(contest: Contest, input: FitInput, context: FitContext): Promise<Entry | undefined> {
  context.progress('Looking for a regular shape', 0);
  const candidates = regularCandidates(input, context);
  for (const [k, candidate] of candidates.entries()) {
    const share = partOf(context, k / candidates.length, (k + 1) / candidates.length);
    // These methods take their own samples, and need every point for small details.
    const entry = await contest.enter(candidate, (verdict) => shortfall(verdict, input), share);
    if (entry) return entry;
  }
  return undefined;
}

async function lightestFreeForm(
  contest: Contest,
  refined: Entry,
  input: FitInput,
  context: FitContext,
): Promise<Entry> {
  const candidates = LIGHTER_CANDIDATES;
  let best = refined;
  const heavy: Objection = ({ controlPoints }, { solid }) => {
    if (refined.fitted.model.solid && !solid) return 'is not a solid';
    return controlPoints > LIGHTER * best.verdict.controlPoints ? `needs ${controlPoints} control points` : undefined;
  };
  const hopeless: Objection = (verdict, model) =>
    heavy(verdict, model) ?? (verdict.rms > 1.5 * input.toleranceMm ? missBy(verdict, input.toleranceMm) : undefined);
  for (const [k, candidate] of candidates.entries()) {
    const share = partOf(context, k / candidates.length, (k + 1) / candidates.length);
    best =
      (await contest.enter(
        candidate,
        (verdict, model) => heavy(verdict, model) ?? shortfall(verdict, input),
        share,
        hopeless,
      )) ?? best;
  }
  if (best !== refined) contest.reasons.push(`surface needs ${refined.verdict.controlPoints} control points`);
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
  const regular = await firstRegular(contest, input, partOf(context, 0, 0.3));
  if (regular) return contest.declare(regular, 'it is the simplest regular shape that holds the points');
  const fitted = await surface.fit(input, partOf(context, 0.3, 0.75));
  const refined: Entry = { method: 'surface', fitted, verdict: contest.judge(fitted.model) };
  if (!refined.verdict.toleranceMet)
    return contest.declare(refined, 'no regular shape holds the points, and it can follow them most closely');
  const best = await lightestFreeForm(contest, refined, input, partOf(context, 0.75, 1));
  return contest.declare(
    best,
    'no regular shape holds the points, and no other free form does with a much smaller net',
  );
}

export const auto: FitMethod = {
  id: 'auto',
  title: 'Automatic',
  summary: 'Tries what suits the cloud and takes the simplest model that meets the tolerance.',
  settings: [],
  fit: fitAuto,
};
