import type { Quality } from '../../quality.ts';
import type { MethodId } from '../method.ts';
import type { Deviation, MissedRegion } from './deviation.ts';

export interface FitFacts {
  /** As asked for, so it may be `auto`. */
  method: MethodId;
  deviation: Deviation;
  toleranceMm: number;
  noiseMm: number;
  sizeMm: number;
  /** Of all the points, 0 to 1. */
  strayShare: number;
  fixedNet: boolean;
  flaw?: string;
}

export const millimetres = (value: number): string => `${value < 1e-5 ? 0 : Number(value.toPrecision(2))} mm`;
export const percent = (share: number): string => `${Number((100 * share).toPrecision(2))} %`;

function describeMissed(missed: MissedRegion[]): string {
  const places = missed
    .slice(0, 3)
    .map(
      ({ at, share, rms }) =>
        `${millimetres(rms)} around (${at.map((x) => x.toFixed(1)).join(', ')}), ${percent(share)} of the points`,
    );
  const more = missed.length > 3 ? `; and ${missed.length - 3} lesser regions` : '';
  return `The model is off by ${places.join('; ')}${more}. The deviation map shows where.`;
}

function remedyFor({ method, toleranceMm, noiseMm, fixedNet }: FitFacts, poor: boolean): string {
  if (toleranceMm < noiseMm) {
    return `No model can come closer than the cloud's noise of ${millimetres(noiseMm)}. Ask for ${millimetres(1.3 * noiseMm)} or more, or leave the tolerance out.`;
  }
  if (fixedNet) return 'Give a larger control net, or leave it out so that the net is refined to the tolerance.';
  if (method !== 'auto' && method !== 'surface')
    return `The shape may not suit the ${method} method. Try auto or surface.`;
  return poor
    ? 'One surface cannot follow handles, thin limbs or separate pieces. Remove what is not the object, or select each part and fit it alone.'
    : 'These regions are noisier or sharper than the rest. Clean or rescan them, or accept a larger tolerance.';
}

/** Poor means wrong at the scale of the object too, not only finer than asked. */
export function fitQuality(facts: FitFacts): Quality {
  const { deviation, toleranceMm, noiseMm, sizeMm, strayShare } = facts;
  const figure = `The model is ${millimetres(deviation.rms)} RMS from the points`;
  const advice = facts.flaw
    ? [`${facts.flaw} CAD systems may refuse it; a larger tolerance or a cleaner cloud can mend that.`]
    : [];
  if (strayShare > 0.05)
    advice.push(
      `${percent(strayShare)} of the points were left out as strays. Check that they are not part of the object.`,
    );
  const rough = deviation.rms > 0.005 * sizeMm;
  if (rough && noiseMm > 0.003 * sizeMm)
    advice.push(
      'The cloud is noisy or sparse for an object of this size. Check the calibration, or scan with more steps.',
    );
  if (deviation.toleranceMet) {
    const grade = advice.length > 0 ? 'fair' : 'good';
    return {
      grade,
      summary: `${figure}, within the tolerance of ${millimetres(toleranceMm)} in every region.`,
      advice,
    };
  }
  const reachable = Math.max(toleranceMm, noiseMm);
  const poor =
    deviation.rms > Math.max(2 * reachable, 0.001 * sizeMm) ||
    deviation.worstRegionRms > Math.max(6 * reachable, 0.005 * sizeMm);
  const missedShare = deviation.missed.reduce((sum, region) => sum + region.share, 0);
  const where = deviation.rms > toleranceMm ? '' : ` on ${percent(missedShare)} of them`;
  if (deviation.missed.length > 0 && toleranceMm >= noiseMm) advice.push(describeMissed(deviation.missed));
  return {
    grade: poor ? 'poor' : 'fair',
    summary: `${figure}; the tolerance of ${millimetres(toleranceMm)} was not reached${where}.`,
    advice: [...advice, remedyFor(facts, poor)],
  };
}
