import { gather, indicesWhere } from '../../geometry/cloud.ts';
import { type Rigid, transformPoint } from '../../geometry/rigid.ts';
import { mean, median, quantile } from '../../geometry/statistics.ts';
import type { Vec3 } from '../../geometry/vec3.ts';
import { samplePositions } from '../prepare/prepare-cloud.ts';
import { capFlat, closeAlongAxis, closeMeridian } from '../revolve/close-meridian.ts';
import { findAxis, MISS, missesOf } from '../revolve/find-axis.ts';
import { type Meridian, refineMeridian, steadyAxis } from '../revolve/meridian.ts';
import { revolutionOf } from '../revolve/revolve.ts';
import { traceMeridian } from '../revolve/trace-meridian.ts';
import { turnedFacets } from '../revolve/turned-facets.ts';
import type { Contour, Segment } from '../slicing/contour.ts';
import { withEnds } from '../slicing/join.ts';
import { anticlockwise, areaOf, hasCrossing, reverseContour, sizeOf } from '../slicing/outline.ts';
import { step } from '../slicing/point2.ts';
import { endOf, startOf, stationAt } from '../slicing/segment.ts';
import { squareUp } from '../slicing/square-up.ts';
import { type Candidate, endOn } from './candidate.ts';
import { findCap } from './cap.ts';
import { atBothEnds, lastOf, lineTo } from './close-contour.ts';
import { alignedFrame, centresIn, type Datums } from './datums.ts';
import { isSolidFeature, type Revolution } from './feature.ts';
import { shifted } from './frames.ts';
import { circleProfile } from './sound-profile.ts';
import {
  bandOf,
  columnOf,
  componentsOf,
  type Facets,
  facetCount,
  facetsIn,
  filterFacets,
  type Survey,
  selectFacets,
  toLocal,
} from './survey.ts';

/** Carries the last end of a wall that runs up (1) or down (-1) to the plane at `level`. */
function toLevel(wall: Contour, level: number, facing: number): Contour {
  const last = lastOf(wall);
  const { point, tangent } = stationAt(last, 1);
  if (point[0] < 1e-9) return wall;
  const ahead = step(point, tangent, (level - point[1]) / tangent[1]);
  const isNear = last.kind === 'line' || Math.abs(level - point[1]) < 0.15 * sizeOf([wall]);
  const moved = facing * tangent[1] > 0.2 && ahead[0] > 0 && isNear && withEnds(last, startOf(last), [ahead[0], level]);
  if (moved) return { ...wall, segments: [...wall.segments.slice(0, -1), moved] };
  return facing * (level - point[1]) > 1e-3 ? lineTo(wall, [point[0], level]) : wall;
}

function refined(meridian: Meridian, positions: Float64Array, datums: Datums, survey: Survey): Meridian {
  const free = refineMeridian(meridian, positions, survey, 'all');
  const frame = alignedFrame(free.frame, datums, (2 * survey.toleranceMm) / sizeOf(free.profile));
  if (!frame) return free;
  const placed = refineMeridian({ ...free, frame }, positions, survey, 'place');
  const shared = centresIn(placed.frame, datums).find(({ centre }) => Math.hypot(...centre) < survey.toleranceMm / 2);
  return shared ? { ...placed, frame: shifted(placed.frame, [...shared.centre, 0]) } : placed;
}

/** A boss or a bore: one wall, closed by a plane at each end that does not reach the axis. */
function wallCandidate(meridian: Meridian, survey: Survey, positions: Float64Array): Candidate {
  const { frame, sigma } = meridian;
  const open = closeMeridian(squareUp(meridian.profile[0], 0.6 * sigma), {
    nearAxis: 3 * survey.spacing,
    closesEnds: false,
  });
  const wall = endOf(lastOf(open))[1] < startOf(open.segments[0])[1] ? reverseContour(open) : open;
  const tips = [startOf(wall.segments[0]), endOf(lastOf(wall))];
  const local = toLocal(frame, positions);
  const caps = tips.map(([radius, level]) => {
    const inside = (near: Float64Array): Uint32Array =>
      indicesWhere(near.length / 3, (i) => Math.hypot(near[3 * i], near[3 * i + 1]) < radius - bandOf(survey));
    return columnOf(findCap(local, { level, height: sizeOf([wall]), inside }, survey), 2);
  });
  const levels = caps.map((cap, end) => (cap.length ? mean(cap) : tips[end][1]));
  const reaching = (below: number, above: number): Contour =>
    wall.closed ? wall : toLevel(reverseContour(toLevel(wall, levels[1] + above, 1)), levels[0] - below, -1);
  const featureOf = (contour: Contour): Revolution => ({
    kind: 'revolve',
    id: 'revolution-1',
    operation: 'add',
    frame,
    profile: [anticlockwise(contour.closed ? contour : closeAlongAxis(atBothEnds(contour, capFlat)))],
    angle: 360,
    measuredAngle: 360,
  });
  return {
    ends: wall.closed
      ? []
      : ([-1, 1] as const).map((facing, end) => {
          const radius = tips[end][0];
          return endOn(
            shifted(frame, [0, 0, levels[end]]),
            facing,
            circleProfile([0, 0], radius),
            bandOf(survey),
            caps[end].length > 0 || radius < 1e-9,
          );
        }),
    plainness: 0.98,
    build([below, above]) {
      const longer = featureOf(reaching(below, above));
      return hasCrossing(longer.profile) ? featureOf(wall) : longer;
    },
    refine(datums) {
      // The planes that the wall ends on would bend its tips.
      const heights = columnOf(toLocal(frame, survey.all), 2);
      const isOnWall = (i: number): boolean =>
        wall.closed || levels.every((level) => Math.abs(heights[i] - level) > 1.5 * bandOf(survey));
      const own = gather(survey.all, 3, indicesWhere(heights.length, isOnWall));
      return wallCandidate(
        refined({ ...meridian, profile: [reaching(0, 0)] }, own, datums, survey),
        survey,
        survey.all,
      );
    },
  };
}

/** A turned part as a whole, with its shoulders and bores. */
function wholeCandidate(meridian: Meridian, survey: Survey): Candidate {
  const feature = revolutionOf(meridian, survey, survey.floor !== undefined);
  return {
    ends: [],
    plainness: 0.98,
    build: () => feature,
    refine: (datums) => wholeCandidate(refined(meridian, survey.all, datums, survey), survey),
  };
}

/** The faces of a square plate go round the axis too, but the wall that would join them has points only here and there. */
function goesRound(segment: Segment, frame: Rigid, survey: Survey): boolean {
  const [radius, z] = stationAt(segment, 0.5).point;
  const ring = Array.from({ length: 23 }, (_, i) =>
    transformPoint(frame, [radius * Math.cos(i), radius * Math.sin(i), z]),
  );
  return (
    ring.filter((point) => survey.tree.nearest(...point, 1.5 * survey.spacing + bandOf(survey)) >= 0).length >
    0.4 * ring.length
  );
}

/** Whether the outermost walls are round, as those of a square or a hexagonal plate are not. */
function isRoundOutside(part: Facets, frame: Rigid): boolean {
  const local = facetsIn(frame, part);
  const walls = filterFacets(local, (i) => Math.abs(local.normals[3 * i + 2]) < 0.7);
  const radii = columnOf(walls.positions, 0).map((x, i) => Math.hypot(x, walls.positions[3 * i + 1]));
  const outside = 0.8 * quantile(radii, 0.99);
  return (
    median(
      missesOf(walls)
        .filter((_, i) => radii[i] > outside)
        .map(Math.abs),
    ) < MISS
  );
}

function meridianOf(facets: Facets, frame: Rigid, survey: Survey): Meridian {
  const positions = samplePositions(facets.positions, 8000);
  return refineMeridian(
    traceMeridian(steadyAxis(frame, positions, 'all'), positions, survey),
    positions,
    survey,
    'all',
  );
}

/** Revolutions about the axis that most of `part` agrees on: the whole of it, and each wall between two planes. */
export function revolutionCandidates(part: Facets, survey: Survey, preferred?: Vec3): Candidate[] {
  const { frame, share } = findAxis(part, preferred);
  if (share < 0.3) return [];
  const turned = turnedFacets(part, frame, survey, 7);
  const { normals } = facetsIn(frame, turned);
  const sloped = filterFacets(turned, (i) => Math.abs(normals[3 * i + 2]) < 0.97);
  const candidates = componentsOf(sloped, 3 * survey.spacing, 40)
    .slice(0, 3)
    .map((wall) =>
      wallCandidate(meridianOf(selectFacets(sloped, wall), frame, survey), survey, survey.sample.positions),
    );
  if (facetCount(turned) > 0.7 * facetCount(survey.sample) && isRoundOutside(part, frame)) {
    const whole = meridianOf(turned, frame, survey);
    if (whole.profile[0].segments.every((segment) => goesRound(segment, whole.frame, survey)))
      candidates.push(wholeCandidate(whole, survey));
  }
  return candidates.filter((candidate) => {
    const feature = candidate.build([0, 0]);
    return (
      isSolidFeature(feature) &&
      !hasCrossing(feature.profile) &&
      Math.abs(areaOf(feature.profile[0])) > bandOf(survey) ** 2
    );
  });
}
