import { gather, indicesWhere } from '../../geometry/cloud.ts';
import { invert, type Rigid, transformPoint } from '../../geometry/rigid.ts';
import { median, quantile } from '../../geometry/statistics.ts';
import type { Direction } from '../extrude/find-direction.ts';
import { FACING } from '../extrude/find-direction.ts';
import { adjustPrism, extrusionOf, type Prism, recentred, refitPrism, straighten } from '../extrude/prism.ts';
import { middleSlice, wallFacets, wallTraces } from '../extrude/slice-walls.ts';
import type { Contour, Profile } from '../slicing/contour.ts';
import { matchPoints } from '../slicing/matches.ts';
import {
  anticlockwise,
  areaOf,
  boundsOfProfile,
  hasCrossing,
  lengthOf,
  regionsOf,
  reverseContour,
  sizeOf,
} from '../slicing/outline.ts';
import { PointGrid } from '../slicing/point-grid.ts';
import { apart, between, minus, rightOf, step, unit } from '../slicing/point2.ts';
import { ProfileIndex } from '../slicing/profile-index.ts';
import { endOf, startOf, stationAt } from '../slicing/segment.ts';
import { traceProfile } from '../slicing/trace.ts';
import { type Candidate, endOn } from './candidate.ts';
import { densestRun } from './cap.ts';
import { atBothEnds, closeByChord, continueTo, lastOf, lineTo } from './close-contour.ts';
import { alignedFrame, alignedProfile } from './datums.ts';
import { shifted } from './frames.ts';
import {
  bandOf,
  columnOf,
  dropZ,
  type Facets,
  facetCount,
  facetsIn,
  fewFacets,
  filterFacets,
  frameAlong,
  pointsNear,
  type Survey,
  toLocal,
} from './survey.ts';

/** Closes a groove or a flat, which opens to one side, by a box on its left that reaches out of the part. */
function boxedIn(contour: Contour, margin: number): Contour {
  const longer = atBothEnds(contour, (open) => {
    const { point, tangent } = stationAt(lastOf(open), 1);
    return continueTo(open, step(point, tangent, margin));
  });
  const [start, end] = [startOf(longer.segments[0]), endOf(lastOf(longer))];
  const left = rightOf(unit(minus(start, end)));
  const depth = margin + 0.3 * apart(start, end);
  return closeByChord(lineTo(lineTo(longer, step(end, left, depth)), step(start, left, depth)));
}

function candidateOf(walls: Prism, survey: Survey, positions: Float64Array): Candidate {
  const isOpen = !walls.profile[0].closed;
  const boxed = (): Prism => ({
    ...walls,
    profile: [boxedIn(walls.profile[0], 3 * survey.spacing + 0.1 * sizeOf(walls.profile))],
  });
  const prism = isOpen
    ? adjustPrism(boxed(), positions, survey, { holdDirection: true, lean: walls.lean }, 4 * walls.sigma)
    : walls;
  const [low, high] = prism.ends;
  return {
    ends: ([-1, 1] as const).map((facing, end) =>
      endOn(
        shifted(prism.frame, [0, 0, prism.ends[end]]),
        facing,
        prism.profile,
        bandOf(survey) + Math.abs(prism.lean * prism.ends[end]),
        prism.capped[end],
      ),
    ),
    plainness: (prism.lean || prism.growth ? 0.95 : 1) * (isOpen ? 0.7 : 1),
    build: ([below, above]) =>
      extrusionOf({ ...prism, ends: [low - below, Math.max(high + above, low - below + bandOf(survey))] }),
    refine(datums) {
      const extent = Math.hypot(sizeOf(walls.profile), high - low);
      const near = pointsNear(survey.all, walls.frame.translation, extent + 3 * survey.spacing);
      const adjust = (from: Prism, hold: boolean): Prism =>
        adjustPrism(from, near, survey, { holdDirection: hold }, 4.5 * from.sigma);
      const free = adjust(walls, isOpen);
      const frame = alignedFrame(free.frame, datums, (2 * survey.toleranceMm) / extent + (isOpen ? 0.02 : 0));
      const refitted = refitPrism(frame ? adjust({ ...free, frame }, true) : free, near, survey);
      const profile = refitted.lean
        ? refitted.profile
        : alignedProfile(refitted.profile, refitted.frame, datums, survey.toleranceMm);
      const keepsSide =
        !isOpen ||
        apart(startOf(profile[0].segments[0]), startOf(walls.profile[0].segments[0])) <
          apart(endOf(lastOf(profile[0])), startOf(walls.profile[0].segments[0]));
      return candidateOf({ ...refitted, profile: keepsSide ? profile : [reverseContour(profile[0])] }, survey, near);
    },
  };
}

/** The z of the planes square to the direction, and of the two ends of the walls, ascending. */
function levelsOf(local: Facets, walls: Facets, survey: Survey): number[] {
  const wallHeights = columnOf(walls.positions, 2);
  const [low, high] = [quantile(wallHeights, 0.002), quantile(wallHeights, 0.998)];
  const clear = 2 * survey.spacing + bandOf(survey);
  const levels = [low, high];
  let heights = columnOf(local.positions, 2)
    .filter((_, i) => Math.abs(local.normals[3 * i + 2]) > FACING)
    .sort();
  while (levels.length < 10) {
    heights = heights.filter((z) => z > low && z < high && levels.every((level) => Math.abs(z - level) > clear));
    const run = densestRun(heights, 2 * bandOf(survey));
    if (run.length < 15) break;
    levels.push(median(run));
  }
  return levels.sort((a, b) => a - b);
}

/** Leaves out what only grazes the direction, such as the flanks of a cross hole: a wall runs the height of its slab. */
function fullHeight(slab: Facets, { spacing }: Survey): Facets {
  const grid = new PointGrid(dropZ(slab.positions));
  const heights = columnOf(slab.positions, 2);
  const spans = heights.map((own, i) => {
    let [low, high] = [own, own];
    for (let k = grid.within(grid.points[2 * i], grid.points[2 * i + 1], spacing) - 1; k >= 0; k--) {
      low = Math.min(low, heights[grid.found[k]]);
      high = Math.max(high, heights[grid.found[k]]);
    }
    return high - low;
  });
  const typical = median(spans);
  return typical < 5 * spacing ? slab : filterFacets(slab, (i) => spans[i] > 0.5 * typical);
}

/** Each loop alone, each thin ring whole, and each open chain both ways round. */
function profilesIn(traced: Profile): Profile[] {
  const loops = traced.filter((contour) => contour.closed);
  const rings = regionsOf(loops).filter(
    ([outline, ...holes]) => -holes.reduce((sum, hole) => sum + areaOf(hole), 0) > 0.3 * areaOf(outline),
  );
  const chains = traced
    .filter((contour) => !contour.closed)
    .slice(0, 2)
    .flatMap((contour) => [[contour], [reverseContour(contour)]]);
  return [...loops.map((loop) => [anticlockwise(loop)]), ...rings, ...chains];
}

/** Lets the prism grow from its slab through every next slab where its walls go on, and then only as far as they do. */
function grown(prism: Prism, positions: Float64Array, levels: number[], survey: Survey): Prism {
  const local = toLocal(prism.frame, positions);
  const index = new ProfileIndex(prism.profile);
  const { indices, along, contours } = matchPoints(index, straighten(prism, index, local), 4 * prism.sigma);
  const heights = gather(columnOf(local, 2), 1, indices);
  const stretch = Math.max(6 * survey.spacing, index.lengths[0] / 40);
  const coverBetween = (low: number, high: number): number =>
    new Set(
      along
        .filter((_, k) => contours[k] === 0 && heights[k] > low + survey.spacing && heights[k] < high - survey.spacing)
        .map((place) => Math.floor(place / stretch)),
    ).size;
  let [first, last] = prism.ends.map((end) =>
    levels.reduce((best, level, i) => (Math.abs(level - end) < Math.abs(levels[best] - end) ? i : best), 0),
  );
  const enough = 0.85 * coverBetween(levels[first], levels[last]);
  while (first > 0 && coverBetween(levels[first - 1], levels[first]) >= enough) first--;
  while (last + 1 < levels.length && coverBetween(levels[last], levels[last + 1]) >= enough) last++;
  const own = gather(
    heights,
    1,
    indicesWhere(heights.length, (k) => heights[k] >= levels[first] && heights[k] <= levels[last]),
  );
  if (own.length < 10) return prism;
  const reached = (level: number, extreme: number): number =>
    Math.abs(level - extreme) < 3 * survey.spacing ? level : extreme;
  return {
    ...prism,
    ends: [reached(levels[first], quantile(own, 0.002)), reached(levels[last], quantile(own, 0.998))],
  };
}

function slabPrisms(frame: Rigid, half: number, source: Facets, lean: number, survey: Survey): Prism[] {
  const walls = wallFacets(facetsIn(frame, source), lean);
  const slab = filterFacets(
    walls,
    (i) => Math.abs(walls.positions[3 * i + 2]) < half - Math.min(half / 2, bandOf(survey)),
  );
  if (facetCount(slab) < 25) return [];
  const flat = wallTraces(middleSlice(lean ? slab : fullHeight(slab, survey)), lean > 0);
  return profilesIn(traceProfile(flat, { toleranceMm: survey.toleranceMm, widestGap: 0.1 })).map((profile) => {
    const { min, max } = boundsOfProfile(profile);
    const sigma = Math.max(matchPoints(new ProfileIndex(profile), flat, 2 * bandOf(survey)).sigma, survey.noiseMm);
    return recentred(
      { frame, profile, ends: [-half, half], capped: [false, false], lean: 0, growth: 0, sigma },
      ...between(min, max),
    );
  });
}

/** The facets that a prism could reach if it grew along its direction; at most a few thousand. */
function facetsAround({ frame, profile }: Prism, slant: number, survey: Survey): Facets {
  const local = toLocal(frame, survey.sample.positions);
  const { max } = boundsOfProfile(profile);
  const margin = slant + 3 * survey.spacing;
  const isNear = (i: number): boolean =>
    Math.abs(local[3 * i]) < max[0] + margin && Math.abs(local[3 * i + 1]) < max[1] + margin;
  return fewFacets(filterFacets(survey.sample, isNear), 15_000);
}

/** Whether a loop of a later slab is this prism again. */
function repeats(prism: Prism, rough: Prism, survey: Survey): boolean {
  const [x, y, z] = transformPoint(invert(prism.frame), rough.frame.translation);
  const isAlike =
    prism.profile.length === rough.profile.length &&
    Math.abs(lengthOf(prism.profile[0]) - lengthOf(rough.profile[0])) < survey.spacing;
  return (
    isAlike && rough.profile[0].closed && z > prism.ends[0] && z < prism.ends[1] && Math.hypot(x, y) < bandOf(survey)
  );
}

/**
 * Extrusions along a direction: the loops that the walls of `part` make in each slab between two planes. A `thorough`
 * search also tries the chains that stay open.
 */
export function extrusionCandidates(
  part: Facets,
  { direction, lean }: Direction,
  survey: Survey,
  thorough: boolean,
): Candidate[] {
  const base = frameAlong(direction, [0, 0, 0]);
  const walls = wallFacets(facetsIn(base, part), lean);
  if (facetCount(walls) < 25) return [];
  const levels = levelsOf(facetsIn(base, part), walls, survey);
  const found: Prism[] = [];
  return levels.slice(1).flatMap((top, i) => {
    const [middle, half] = [(levels[i] + top) / 2, (top - levels[i]) / 2];
    const frame = shifted(base, [0, 0, middle]);
    const own = slabPrisms(frame, half, part, lean, survey);
    const isLoop = (prism: Prism): boolean => prism.profile[0].closed;
    // A rib has no loop of its own, but makes one with the walls that it stands on.
    const borrows = thorough && !own.every(isLoop) && facetCount(part) < 0.8 * facetCount(survey.sample);
    const shared = borrows ? slabPrisms(frame, half, survey.sample, lean, survey).filter(isLoop).slice(0, 2) : [];
    return [...own.filter((prism) => thorough || isLoop(prism)).slice(0, 8), ...shared].flatMap((rough) => {
      if (found.some((prism) => repeats(prism, rough, survey))) return [];
      const slant = (lean + 0.01) * half;
      const { positions } = facetsAround(rough, slant + lean * survey.size, survey);
      const options = { holdDirection: !isLoop(rough) };
      const leaned = adjustPrism(rough, positions, survey, options, 4 * rough.sigma + slant);
      const longer = grown(
        leaned,
        positions,
        levels.map((level) => level - middle),
        survey,
      );
      const prism = adjustPrism(longer, positions, survey, options, 4 * longer.sigma);
      found.push(prism);
      const candidate = candidateOf(prism, survey, positions);
      return hasCrossing(candidate.build([0, 0]).profile) ? [] : [candidate];
    });
  });
}
