import { gather, indicesWhere } from '../../geometry/cloud.ts';
import { quantile } from '../../geometry/statistics.ts';
import { dot } from '../../geometry/vec3.ts';
import { type Direction, findDirections } from '../extrude/find-direction.ts';
import type { Candidate } from './candidate.ts';
import { datumsOf } from './datums.ts';
import { distancesOf, type Evidence, fieldOf, gatherEvidence, scoreOf } from './evidence.ts';
import { extrusionCandidates } from './extrusion-candidates.ts';
import type { Feature } from './feature.ts';
import { featureField, fieldAt } from './feature-field.ts';
import { PARALLEL, upright } from './frames.ts';
import { revolutionCandidates } from './revolution-candidates.ts';
import { type Surroundings, settle } from './settle.ts';
import { axisOf, bandOf, componentsOf, type Facets, facetCount, type Survey, selectFacets } from './survey.ts';
import { sweepCandidates } from './sweep-candidates.ts';

/** A feature of the tree. One that the operator gave has no candidate, and stays as it is. */
interface Member extends Evidence {
  candidate?: Candidate;
}

interface Prospect {
  candidate: Candidate;
  /** The points of the sample that lie on it. */
  support: Uint32Array;
}

interface Move {
  prospect: Prospect;
  operation: Feature['operation'];
  /** Its place in the tree. */
  at: number;
  gain: number;
  /** How many of the points in question lie on it. */
  fresh: number;
}

export interface Growth {
  /** The features to keep, ahead of the search. */
  given: Feature[];
  /** How many more to look for, and of what kind if not of any. */
  most: number;
  kind?: Feature['kind'];
  onGrowth(unexplainedShare: number): void;
}

const MOST_TRIALS = 6;
/** A free-form shape would otherwise be nibbled at for ever. */
const MOST_POOR_MOVES = 2;
const MOST_BARREN = 3;

const surroundingsOf = (others: Member[]): Surroundings => ({
  field: fieldOf(others),
  datums: datumsOf(others.map((member) => member.feature)),
});

/** Ever dearer ways to find candidates on a part of the cloud. Each is tried only when those before it fall short. */
function searchesOn(
  part: Facets,
  tree: Member[],
  survey: Survey,
  kind: Feature['kind'] | undefined,
): (() => Candidate[])[] {
  const preferred = tree.length ? axisOf(tree[0].feature.frame) : survey.floor?.normal;
  const merit = ({ direction, walls, planes }: Direction): number =>
    walls + 1.05 * planes + (preferred && Math.abs(dot(direction, preferred)) > PARALLEL ? 0.05 : 0);
  const extrusions = (count: number, thorough: boolean): Candidate[] =>
    findDirections(part, merit, count)
      .filter((found, _, [best]) => merit(found) > 0.7 * merit(best))
      .flatMap((found) =>
        extrusionCandidates(part, { ...found, direction: upright(found.direction, survey.floor) }, survey, thorough),
      );
  const allows = (own: Feature['kind']): boolean => kind === undefined || kind === own;
  return [
    () => [
      ...(allows('extrude') ? extrusions(1, false) : []),
      ...(allows('revolve') ? revolutionCandidates(part, survey, preferred) : []),
    ],
    () => (allows('extrude') ? extrusions(3, true) : []),
    () => (allows('sweep') ? sweepCandidates(part, survey) : []),
  ];
}

function prospectOf(candidate: Candidate, survey: Survey): Prospect {
  const band = bandOf(survey);
  const distances = fieldAt(featureField(candidate.build([0, 0]), band), survey.sample.positions);
  return { candidate, support: indicesWhere(distances.length, (i) => Math.abs(distances[i]) < band) };
}

/** Adding last, adding ahead of the cuts so that they pierce it too, or cutting. */
function bestMoveOf(prospect: Prospect, tree: Member[], score: number, survey: Survey): Omit<Move, 'fresh'> {
  const around = surroundingsOf(tree);
  const firstCut = tree.findIndex((member) => member.feature.operation === 'cut');
  const moves = (tree.length ? (['add', 'cut'] as const) : (['add'] as const)).flatMap((operation) => {
    const evidence = gatherEvidence(settle(prospect.candidate, operation, around, survey), survey);
    return (operation === 'add' && firstCut > 0 ? [firstCut, tree.length] : [tree.length]).map((at) => {
      const gain = prospect.candidate.plainness * (scoreOf(tree.toSpliced(at, 0, evidence), survey) - score);
      return { prospect, operation, at, gain };
    });
  });
  return moves.reduce((a, b) => (b.gain > a.gain + 1 ? b : a));
}

interface Search {
  survey: Survey;
  kind?: Feature['kind'];
  /** The gain that makes a feature worth having. */
  least: number;
  /** All that were suggested and not yet taken. */
  prospects: Set<Prospect>;
}

/** The best next feature for one connected part of the unexplained points, given as indices into the sample. */
function moveFor(part: number[], tree: Member[], { survey, kind, least, prospects }: Search): Move | undefined {
  const score = scoreOf(tree, survey);
  const inPart = new Set(part);
  const tried = new Set<Prospect>();
  let best: Move | undefined;
  for (const search of [() => [], ...searchesOn(selectFacets(survey.sample, part), tree, survey, kind)]) {
    for (const candidate of search()) prospects.add(prospectOf(candidate, survey));
    const ranked = [...prospects]
      .filter((prospect) => !tried.has(prospect))
      .map((prospect) => ({ prospect, fresh: prospect.support.filter((i) => inPart.has(i)).length }))
      .sort((a, b) => b.fresh - a.fresh);
    for (const { prospect, fresh } of ranked.slice(0, MOST_TRIALS)) {
      if (fresh < least || (best && fresh < 0.9 * Math.min(best.gain, best.fresh))) break;
      tried.add(prospect);
      const move = bestMoveOf(prospect, tree, score, survey);
      if (move.gain > Math.max(least, best?.gain ?? 0)) best = { ...move, fresh };
    }
    if (best && best.gain > 0.6 * best.fresh && best.fresh > 0.3 * part.length) break;
  }
  return best;
}

/** The open ends of every feature follow the tree as it is now: a bore found early must also pierce a boss found later. */
function resettled(tree: Member[], survey: Survey): Member[] {
  return tree.map((member) => {
    const { candidate, feature } = member;
    if (!candidate || candidate.ends.every((end) => end.capped)) return member;
    const others = tree.filter(
      (other) => other !== member && (feature.operation === 'cut' || other.feature.operation === 'add'),
    );
    const settled = settle(candidate, feature.operation, surroundingsOf(others), survey);
    return JSON.stringify(settled) === JSON.stringify(feature)
      ? member
      : { ...gatherEvidence(settled, survey), candidate };
  });
}

function afterMove(tree: Member[], { prospect, operation, at }: Move, survey: Survey): Member[] {
  const around = surroundingsOf(tree);
  const [rough, fine] = [prospect.candidate, prospect.candidate.refine(around.datums)].map((candidate) => {
    const grown = tree.toSpliced(at, 0, {
      ...gatherEvidence(settle(candidate, operation, around, survey), survey),
      candidate,
    });
    return { grown, score: scoreOf(grown, survey) };
  });
  return resettled(fine.score > rough.score - 0.1 * prospect.support.length ? fine.grown : rough.grown, survey);
}

/** Drops each found feature that later ones have made needless. */
function pruned(tree: Member[], least: number, survey: Survey): Member[] {
  const score = scoreOf(tree, survey);
  const needless = tree.findIndex((member, i) => {
    const rest = tree.toSpliced(i, 1);
    return member.candidate && rest[0]?.feature.operation === 'add' && scoreOf(rest, survey) > score - least / 2;
  });
  return needless < 0 ? tree : pruned(resettled(tree.toSpliced(needless, 1), survey), least, survey);
}

/**
 * A scanner's errors are shared between neighbours, so the noise understates them. The first feature's own points show
 * how far they really stray, and without that every ripple would be taken for a feature.
 */
function widened(survey: Survey, tree: Member[]): Survey {
  const near = distancesOf(tree, survey)
    .map(Math.abs)
    .filter((distance) => distance < 5 * bandOf(survey));
  const band = 1.8 * quantile(near, 0.85);
  return band > bandOf(survey) ? { ...survey, toleranceMm: band / 3 } : survey;
}

/** The connected parts of the unexplained points that stand clear of the solid, the largest first. */
function partsLeft(tree: Member[], least: number, survey: Survey): number[][] {
  const distances = distancesOf(tree, survey).map(Math.abs);
  const left = indicesWhere(distances.length, (i) => distances[i] >= bandOf(survey));
  return componentsOf(selectFacets(survey.sample, left), 3 * survey.spacing, least)
    .map((group) => group.map((k) => left[k]))
    .filter((part) => quantile(gather(distances, 1, part), 0.75) > 2 * bandOf(survey));
}

/**
 * Segmentation by sweeping (Kantz, section 6.2): recover a sweep, set aside the points that it explains, and repeat.
 * Each step takes the sweep, added or cut, that most improves how well the solid and the cloud agree.
 */
export function growTree(first: Survey, { given, most, kind, onGrowth }: Growth): Feature[] {
  let survey = first;
  const count = facetCount(survey.sample);
  const least = Math.max(20, 0.0005 * count);
  const prospects = new Set<Prospect>();
  /** Parts that suggested nothing, by their first point and their size. */
  const barren = new Set<string>();
  let tree: Member[] = given.map((feature) => gatherEvidence(feature, survey));
  for (
    let poorMoves = 0;
    tree.length < given.length + most && poorMoves < MOST_POOR_MOVES && barren.size < MOST_BARREN;
  ) {
    if (tree.length === Math.max(1, given.length) && survey === first) {
      survey = widened(survey, tree);
      if (survey !== first) tree = tree.map((member) => ({ ...member, ...gatherEvidence(member.feature, survey) }));
    }
    const parts = partsLeft(tree, least, survey);
    onGrowth(parts.flat().length / count);
    const part = parts.find((group) => !barren.has(`${group[0]} ${group.length}`));
    if (!part) break;
    const move = moveFor(part, tree, { survey, kind, least, prospects });
    if (!move) {
      barren.add(`${part[0]} ${part.length}`);
      continue;
    }
    if (move.gain < 0.15 * part.length) poorMoves++;
    prospects.delete(move.prospect);
    tree = afterMove(tree, move, survey);
  }
  return pruned(tree, least, survey).map((member) => member.feature);
}
