import { indicesWhere } from '../../geometry/cloud.ts';
import { findDirections } from '../extrude/find-direction.ts';
import type { Candidate } from './candidate.ts';
import { datumsOf } from './datums.ts';
import { distancesOf, type Evidence, fieldOf, gatherEvidence, scoreOf } from './evidence.ts';
import { extrusionCandidates } from './extrusion-candidates.ts';
import type { Feature } from './feature.ts';
import { featureField, fieldAt } from './feature-field.ts';
import { upright } from './frames.ts';
import { revolutionCandidates } from './revolution-candidates.ts';
import { type Surroundings, settle } from './settle.ts';
import { axisOf, bandOf, componentsOf, type Facets, facetCount, filterFacets, type Survey } from './survey.ts';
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
}

export interface Growth {
  /** The features to keep, ahead of the search. */
  given: Feature[];
  /** How many more to look for, and of what kind if not of any. */
  most: number;
  kind?: Feature['kind'];
  onGrowth(unexplainedShare: number): void;
}

const MOST_PARTS = 24;
const MOST_TRIALS = 12;

const surroundingsOf = (others: Member[]): Surroundings => ({
  field: fieldOf(others),
  datums: datumsOf(others.map((member) => member.feature)),
});

function candidatesOn(part: Facets, tree: Member[], survey: Survey, kind: Feature['kind']): Candidate[] {
  const preferred = tree.length ? axisOf(tree[0].feature.frame) : survey.floor?.normal;
  if (kind === 'revolve') return revolutionCandidates(part, survey, preferred);
  if (kind === 'sweep') return sweepCandidates(part, survey);
  return findDirections(part, ({ walls, planes }) => walls + planes, 3)
    .filter(({ walls, planes }, _, [best]) => walls + planes > 0.7 * (best.walls + best.planes))
    .flatMap((found) =>
      extrusionCandidates(part, { ...found, direction: upright(found.direction, survey.floor) }, survey, false),
    );
}

function prospectOf(candidate: Candidate, survey: Survey): Prospect {
  const band = bandOf(survey);
  const distances = fieldAt(featureField(candidate.build([0, 0]), band), survey.sample.positions);
  return { candidate, support: indicesWhere(distances.length, (i) => Math.abs(distances[i]) < band) };
}

/** Adding last, adding ahead of the cuts so that they pierce it too, or cutting. */
function bestMoveOf(prospect: Prospect, tree: Member[], score: number, survey: Survey): Move {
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

/** Tries the prospects by how many new points they hold, until none of the rest could do much better. */
function bestMove(
  prospects: Set<Prospect>,
  tree: Member[],
  isLeft: Uint8Array,
  least: number,
  survey: Survey,
): Move | undefined {
  const score = scoreOf(tree, survey);
  const ranked = [...prospects]
    .map((prospect) => ({ prospect, fresh: prospect.support.reduce((sum, i) => sum + isLeft[i], 0) }))
    .sort((a, b) => b.fresh - a.fresh);
  let best: (Move & { fresh: number }) | undefined;
  for (const { prospect, fresh } of ranked.slice(0, MOST_TRIALS)) {
    if (fresh < least || (best && fresh < 0.9 * Math.min(best.gain, best.fresh))) break;
    const move = bestMoveOf(prospect, tree, score, survey);
    if (move.gain > Math.max(least, best?.gain ?? 0)) best = { ...move, fresh };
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
 * Segmentation by sweeping (Kantz, section 6.2): recover a sweep, set aside the points that it explains, and repeat.
 * Each step takes the sweep, added or cut, that most improves how well the solid and the cloud agree.
 */
export function growTree(survey: Survey, { given, most, kind, onGrowth }: Growth): Feature[] {
  const count = facetCount(survey.sample);
  const least = Math.max(20, 0.0005 * count);
  const searches: Feature['kind'][][] = kind ? [[kind]] : [['extrude', 'revolve'], ['sweep']];
  const prospects = new Set<Prospect>();
  let tree: Member[] = given.map((feature) => gatherEvidence(feature, survey));
  let leftAtSearch = Infinity;
  while (tree.length < given.length + most) {
    const isLeft = Uint8Array.from(distancesOf(tree, survey), (distance) =>
      Math.abs(distance) < bandOf(survey) ? 0 : 1,
    );
    const left = filterFacets(survey.sample, (i) => isLeft[i] === 1);
    onGrowth(facetCount(left) / count);
    const parts = componentsOf(left, 3 * survey.spacing, least).slice(0, MOST_PARTS);
    const choose = (): Move | undefined => bestMove(prospects, tree, isLeft, least, survey);
    // With half the points explained, what is left falls into simpler parts, which suggest better sweeps.
    let move = facetCount(left) > 0.5 * leftAtSearch ? choose() : undefined;
    for (const kinds of searches) {
      if (move) break;
      leftAtSearch = facetCount(left);
      const found = parts.flatMap((part) => kinds.flatMap((one) => candidatesOn(part, tree, survey, one)));
      for (const candidate of found) prospects.add(prospectOf(candidate, survey));
      move = choose();
    }
    if (!move) break;
    prospects.delete(move.prospect);
    tree = afterMove(tree, move, survey);
  }
  return pruned(tree, least, survey).map((member) => member.feature);
}
