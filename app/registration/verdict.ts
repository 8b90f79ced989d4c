import type { Quality } from '../quality.ts';
import type { PairAlignment } from './align-pair.ts';

/** How one cloud was placed against another, both by their index. */
export interface Link extends PairAlignment {
  cloud: number;
  to: number;
  grade: Quality['grade'];
  /** How many reference spheres placed it. */
  spheres?: number;
}

/** A wrong pose can always make some of two surfaces touch. It gives itself away where they then part. */
export function judgeLink(link: PairAlignment & { spheres?: number }, expectedGapMm: number): Quality['grade'] {
  const { overlap, conflict, residualMm, ambiguous, spheres } = link;
  if (conflict > 0.15 || (overlap < 0.12 && !spheres) || residualMm > 1.8 * expectedGapMm) return 'poor';
  return ambiguous || conflict > 0.06 || (overlap < 0.25 && !spheres) ? 'fair' : 'good';
}

const percent = (share: number): string => `${Math.round(100 * share)} %`;

export function describeLink({ cloud, to, overlap, residualMm, byColour, spheres }: Link, names: string[]): string {
  const means = byColour
    ? ' Its shape left the pose open, and its colours settled it.'
    : spheres
      ? ` It was placed by ${spheres} spheres.`
      : '';
  return `${percent(overlap)} of ${names[cloud]} lies on ${names[to]}, ${residualMm.toFixed(3)} mm apart (RMS).${means}`;
}

function adviceFor(link: Link, names: string[]): string[] {
  const name = names[link.cloud];
  if (link.grade === 'poor')
    return [
      `${name} is probably misplaced: ${percent(link.overlap)} of it overlaps, and ${percent(link.conflict)} of what comes near does not agree. Scan with more overlap, pick three point pairs, or use reference spheres.`,
    ];
  if (link.ambiguous)
    return [
      `The shape is symmetric, so ${name} fits as well in other poses and this one may not be the true one. Mark the object with colour, pick three point pairs, or use reference spheres.`,
    ];
  return link.grade === 'fair'
    ? [`${name} overlaps little, or disagrees in places. Look at the merged cloud before relying on it.`]
    : [];
}

export function judgeWhole(links: Link[], names: string[]): Quality {
  const grade = (['poor', 'fair'] as const).find((worst) => links.some((link) => link.grade === worst)) ?? 'good';
  const residual = Math.max(...links.map((link) => link.residualMm)).toFixed(3);
  const overlap = percent(Math.min(...links.map((link) => link.overlap)));
  const summary =
    grade === 'poor'
      ? 'The clouds could not be aligned with confidence.'
      : `The clouds meet within ${residual} mm (RMS), with an overlap of ${overlap} or more.`;
  return { grade, summary, advice: links.flatMap((link) => adviceFor(link, names)) };
}
