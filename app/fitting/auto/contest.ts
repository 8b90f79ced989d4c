import { messageOf } from '../../errors.ts';
import { countOf, selectPoints } from '../../geometry/cloud.ts';
import { sampleIndices } from '../../geometry/random.ts';
import { massProperties } from '../../metrology/mass-properties.ts';
import { partOf } from '../../parallel/job.ts';
import { millimetres } from '../assess/fit-quality.ts';
import { controlPointsOf } from '../assess/model-size.ts';
import type { FitContext, FitInput, Fitted, MethodId } from '../method.ts';
import type { Model } from '../model.ts';
import type { Candidate } from './candidates.ts';
import { judgeFor, type Verdict } from './judge.ts';

const TRIAL_POINTS = 5000;
/** A trial on the sample that is this many tolerances off will not come right with more points. */
const HOPELESS = 4;
const SAME_VOLUME = 0.002;

export const volumeOf = (model: Model): number => (model.solid ? massProperties(model.faces, true).volume : 0);

export interface Entry {
  method: MethodId;
  fitted: Fitted;
  verdict: Verdict;
  /** Whether it holds the points as well as was asked. */
  holds: boolean;
}

export interface Terms {
  solid: boolean;
  mostControlPoints: number;
  /** Of the refined surface. The points cannot judge how an unseen part is closed, so a rival must close it alike. */
  volume?: number;
}

/** Runs candidates, and remembers why each was passed over. */
export class Contest {
  private readonly reasons = new Map<MethodId, string>();
  /** Those that failed their trial only by distance, with that distance. */
  private readonly setAside = new Map<Candidate, number>();
  private readonly judge: (fitted: Fitted) => Verdict;
  private readonly trial?: FitInput;

  constructor(private readonly input: FitInput) {
    const count = countOf(input.cloud);
    this.judge = judgeFor(input);
    if (count > 2 * TRIAL_POINTS)
      this.trial = { ...input, cloud: selectPoints(input.cloud, sampleIndices(count, TRIAL_POINTS)) };
  }

  /** Nothing when the candidate fails its trial or the terms. */
  async enter(candidate: Candidate, terms: Terms, context: FitContext): Promise<Entry | undefined> {
    const { method, settings, sampled } = candidate;
    const { input, trial } = this;
    const quiet: FitContext = {
      ...context,
      preview: undefined,
      progress: (_stage, fraction) => context.progress(`Trying ${method.id}`, fraction),
    };
    try {
      if (sampled && trial) {
        const tried = await method.fit({ ...trial, settings }, partOf(quiet, 0, 0.3));
        if (!this.meets(method.id, tried.model, terms)) return undefined;
        const { rms } = this.assess(method.id, tried).verdict;
        if (rms > HOPELESS * Math.max(input.toleranceMm, input.noiseMm)) {
          this.setAside.set(candidate, rms);
          return undefined;
        }
      }
      const fitted = await method.fit({ ...input, settings }, partOf(quiet, 0.3, 1));
      return this.meets(method.id, fitted.model, terms) ? this.assess(method.id, fitted) : undefined;
    } catch (error) {
      // One method's failure on a cloud that is not of its kind must not cost the operator the others.
      this.reasons.set(method.id, `made no model (${messageOf(error).split('. ')[0].replace(/\.$/, '')})`);
      return undefined;
    }
  }

  /** When nothing holds, the closest of `candidates` that was set aside within `rms` is worth all the points. */
  async recall(candidates: Candidate[], rms: number, terms: Terms, context: FitContext): Promise<Entry | undefined> {
    const [closest] = [...this.setAside]
      .filter(([candidate, trialRms]) => candidates.includes(candidate) && trialRms < rms)
      .sort((a, b) => a[1] - b[1]);
    return closest && this.enter({ ...closest[0], sampled: false }, terms, context);
  }

  assess(method: MethodId, fitted: Fitted): Entry {
    const verdict = this.judge(fitted);
    const shortfall = this.shortfall(verdict);
    this.reasons.set(method, shortfall ?? `needs ${controlPointsOf(fitted.model)} control points`);
    return { method, fitted, verdict, holds: shortfall === undefined };
  }

  declare({ method, fitted }: Entry, why: string): Fitted {
    const others = [...this.reasons].filter(([id]) => id !== method).map(([id, reason]) => `${id} ${reason}`);
    const alsoTried = others.length > 0 ? [`Also tried: ${others.join('; ')}.`] : [];
    return { ...fitted, method, notes: [`Chose ${method}: ${why}.`, ...fitted.notes, ...alsoTried] };
  }

  private meets(method: MethodId, model: Model, { solid, mostControlPoints, volume }: Terms): boolean {
    if (solid && !model.solid) this.reasons.set(method, 'is not a solid');
    else if (controlPointsOf(model) > mostControlPoints)
      this.reasons.set(method, `needs at least ${controlPointsOf(model)} control points`);
    else if (volume && Math.abs(volumeOf(model) / volume - 1) > SAME_VOLUME)
      this.reasons.set(method, 'encloses another volume');
    else return true;
    return false;
  }

  /** Holding the tolerance is not enough when it is close to the noise: what is left must look like noise too. */
  private shortfall({ rms, worstRegionRms, toleranceMet, shapeErrorMm }: Verdict): string | undefined {
    const { toleranceMm, noiseMm } = this.input;
    // Below the noise no model can hold the tolerance, so the noise is the goal.
    if (!(toleranceMm >= noiseMm ? toleranceMet : worstRegionRms < 1.6 * noiseMm)) {
      return rms > toleranceMm
        ? `is off by ${millimetres(rms)}`
        : `is off by ${millimetres(worstRegionRms)} in one region`;
    }
    const allowedMm = Math.max(0.3 * Math.max(toleranceMm, noiseMm), toleranceMm - noiseMm);
    return shapeErrorMm > allowedMm ? `leaves ${millimetres(shapeErrorMm)} of shape that is not noise` : undefined;
  }
}
