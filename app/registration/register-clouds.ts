import { InputError } from '../errors.ts';
import { countOf, joinClouds, type PointCloud, transformCloud } from '../geometry/cloud.ts';
import { compose, IDENTITY, invert, type Rigid } from '../geometry/rigid.ts';
import { mean } from '../geometry/statistics.ts';
import type { Vec3 } from '../geometry/vec3.ts';
import type { JobContext } from '../parallel/job.ts';
import type { Quality } from '../quality.ts';
import { adjustTogether } from './adjust-together.ts';
import { agreementOf, expectedGap } from './agreement.ts';
import { alignPair, type PairAlignment, polish } from './align-pair.ts';
import { iterateClosestPoints } from './icp.ts';
import { alignPointPairs, spansAPlane } from './point-pairs.ts';
import { findSpheres, matchSpheres, requireSpheres } from './spheres.ts';
import { judgeLink, judgeWhole, type Link } from './verdict.ts';
import { prepareView, type View, voxelSideFor } from './view.ts';

export interface NamedCloud {
  name: string;
  cloud: PointCloud;
  /** Where it is known. A fused photo cloud is smoother than it is true, so its scatter would understate it. */
  uncertaintyMm?: number;
}

export interface RegisterOptions {
  /** Per cloud: the same three or more places, in the same order. */
  points?: Vec3[][];
  /** The diameter of reference spheres that were scanned with the object. */
  sphereDiameter?: number;
}

export interface Registration {
  /** Per cloud: into the frame of the first. */
  poses: Rigid[];
  /** Per cloud after the first: how it was placed. */
  links: Link[];
  merged: PointCloud;
  quality: Quality;
}

const LEAST_POINTS = 100;

type Aligner = (moving: number, fixed: number) => (PairAlignment & { spheres?: number }) | undefined;

function byShape(views: View[], insideOut: (index: number) => View): Aligner {
  return (moving, fixed) => {
    const found = alignPair(views[moving], views[fixed]);
    if (judgeLink(found, expectedGap(views[moving], views[fixed])) !== 'poor') return found;
    // Which side of a lone patch is the outer one is a guess, so the other is tried before giving up.
    const turned = insideOut(moving);
    const other = alignPair(turned, views[fixed]);
    if (judgeLink(other, expectedGap(turned, views[fixed])) === 'poor') return found;
    views[moving] = turned;
    return other;
  };
}

function byPoints(views: View[], points: Vec3[][]): Aligner {
  if (points.length !== views.length)
    throw new InputError(
      `There are ${views.length} clouds and ${points.length} sets of points. Give one set for each cloud.`,
    );
  return (moving, fixed) => {
    const { pose, missMm } = alignPointPairs(points[moving], points[fixed]);
    const [source, target] = [views[moving], views[fixed]];
    const near = iterateClosestPoints(source.medium, target.medium, pose, target, {
      samples: 800,
      iterations: 20,
      reach: 2 * (missMm + target.coarse.spacing),
    });
    return { ...polish(source, target, near), ambiguous: false, byColour: false };
  };
}

function bySpheres(views: View[], names: string[], diameter: number): Aligner {
  const centres = views.map((view, i) => requireSpheres(findSpheres(view, diameter), names[i], diameter));
  return (moving, fixed) => {
    const tolerance = Math.max(0.02 * diameter, expectedGap(views[moving], views[fixed]));
    const judged = matchSpheres(centres[moving], centres[fixed], tolerance).map(({ pose, spheres }) => ({
      ...agreementOf(views[moving], views[fixed], pose),
      spheres,
    }));
    const [best, second] = judged.sort((a, b) => b.score - a.score);
    return best && { ...best, ambiguous: second !== undefined && second.score >= best.score - 0.02, byColour: false };
  };
}

/** Grows the placed set a cloud at a time: by the first good link found, or else by the least bad of all. */
function linkAll(
  views: View[],
  names: string[],
  align: Aligner,
  progress: (fraction: number) => void,
): { poses: Rigid[]; links: Link[] } {
  const poses = [IDENTITY];
  const placed = [0];
  const links: Link[] = [];
  const tried = new Map<string, Link | undefined>();
  const linkOf = (cloud: number, to: number): Link | undefined => {
    const key = `${cloud} ${to}`;
    if (!tried.has(key)) {
      const found = align(cloud, to);
      tried.set(key, found && { ...found, cloud, to, grade: judgeLink(found, expectedGap(views[cloud], views[to])) });
    }
    return tried.get(key);
  };
  while (placed.length < views.length) {
    progress((placed.length - 1) / (views.length - 1));
    const pairs = views.flatMap((_, cloud) => (poses[cloud] ? [] : placed.toReversed().map((to) => [cloud, to])));
    const good = pairs.find(([cloud, to]) => linkOf(cloud, to)?.grade === 'good');
    const rank = (link: Link): number => link.score + (link.grade === 'poor' ? 0 : 2);
    const link = (good ? [good] : pairs)
      .flatMap(([cloud, to]) => linkOf(cloud, to) ?? [])
      .sort((a, b) => rank(b) - rank(a))[0];
    if (!link)
      throw new InputError(
        `The spheres of ${names[pairs[0][0]]} match those of no other cloud. Scan it so that three of the same spheres show.`,
      );
    poses[link.cloud] = compose(poses[link.to], link.pose);
    placed.push(link.cloud);
    links.push(link);
  }
  return { poses, links: links.sort((a, b) => a.cloud - b.cloud) };
}

/** Brings clouds of one object into the frame of the first, with no initial pose. A doubtful result is graded so. */
export function registerClouds(
  inputs: NamedCloud[],
  options: RegisterOptions,
  context: Pick<JobContext, 'progress'>,
): Registration {
  if (inputs.length < 2) throw new InputError('Aligning needs two clouds or more.');
  for (const { name, cloud } of inputs) {
    if (countOf(cloud) < LEAST_POINTS)
      throw new InputError(`${name} has ${countOf(cloud)} points, and aligning needs ${LEAST_POINTS} or more.`);
    if (!spansAPlane(cloud.positions))
      throw new InputError(`The points of ${name} lie on one line, so they cannot be aligned.`);
  }
  context.progress('Preparing the clouds', 0);
  const names = inputs.map(({ name }) => name);
  const sides = inputs.map(({ cloud }) => voxelSideFor(cloud.positions));
  if (Math.max(...sides) > 8 * Math.min(...sides))
    throw new InputError(
      `${names[sides.indexOf(Math.max(...sides))]} is many times the size of ${names[sides.indexOf(Math.min(...sides))]}. Check that they are in the same unit.`,
    );
  const side = Math.max(mean(sides), 0.7 * Math.max(...sides));
  const viewOf = (index: number, insideOut: boolean): View => {
    const view = prepareView(inputs[index].cloud, side, insideOut);
    return { ...view, noiseMm: Math.max(view.noiseMm, inputs[index].uncertaintyMm ?? 0) };
  };
  const views = inputs.map((_, index) => viewOf(index, false));
  let align = byShape(views, (index) => viewOf(index, true));
  if (options.points) align = byPoints(views, options.points);
  else if (options.sphereDiameter) align = bySpheres(views, names, options.sphereDiameter);
  const linked = linkAll(views, names, align, (fraction) => context.progress('Aligning', 0.1 + 0.7 * fraction));
  context.progress('Adjusting all together', 0.8);
  // Shape alone would undo what markings or spheres settled, and a wrong link would bend the right ones.
  const firm = linked.links.every(
    (link) => link.grade !== 'poor' && !link.byColour && !link.ambiguous && !link.spheres,
  );
  const poses = firm ? adjustTogether(views, linked.poses) : linked.poses;
  const links = linked.links.map((link) => ({
    ...link,
    ...agreementOf(views[link.cloud], views[link.to], compose(invert(poses[link.to]), poses[link.cloud])),
  }));
  return {
    poses,
    links,
    merged: joinClouds(inputs.map(({ cloud }, i) => transformCloud(poses[i], cloud))),
    quality: judgeWhole(links, names),
  };
}
