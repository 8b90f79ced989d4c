import type { Network, Patch } from './network.ts';

/** The RMS error in mm of each of these patches, all of the deepest level. */
export type PatchJudge = (patches: Patch[]) => Promise<number[]>;

export interface Pass {
  patches: number;
  /** How many of those just made are over the tolerance. */
  over: number;
}

/** Section 3.3: the first pass, then every patch over the tolerance is split until none is, or the levels run out. */
export async function refineNetwork(
  network: Network,
  judge: PatchJudge,
  onPass: (over: Patch[]) => void,
): Promise<Pass[]> {
  const passes: Pass[] = [];
  for (let fresh = await network.measureFirstPass(); ; ) {
    const errors = await judge(fresh);
    const over = fresh.filter((_, i) => errors[i] > network.plan.toleranceMm);
    passes.push({ patches: network.patches.length, over: over.length });
    onPass(over);
    if (over.length === 0 || passes.length > network.plan.levels) return passes;
    fresh = await network.split(over);
  }
}

export function describePasses(passes: Pass[]): string[] {
  const last = passes[passes.length - 1];
  const grown =
    passes.length > 1
      ? `, split ${passes.length - 1} ${passes.length === 2 ? 'time' : 'times'} into ${last.patches}`
      : '';
  const left =
    last.over > 0
      ? [
          `${last.over} of the smallest patches may still be over the tolerance: the shape is too steep or too fine there.`,
        ]
      : [];
  return [`${passes[0].patches} Coons patches${grown}, joined C2.`, ...left];
}
