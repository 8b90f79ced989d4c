import type { Rigid } from '../../geometry/rigid.ts';
import { quantile } from '../../geometry/statistics.ts';
import type { Survey } from '../features/survey.ts';
import type { Contour, Profile } from '../slicing/contour.ts';
import { matchPoints } from '../slicing/matches.ts';
import { flattenContour, polygonContour } from '../slicing/outline.ts';
import { PointGrid } from '../slicing/point-grid.ts';
import { apart, between, rectangleOf } from '../slicing/point2.ts';
import { ProfileIndex } from '../slicing/profile-index.ts';
import { type TraceOptions, traceProfile } from '../slicing/trace.ts';
import { type Meridian, unturn } from './meridian.ts';

/** Points thin out towards the axis, so a profile that reaches it may seem to end this far from it. */
export const nearAxisOf = (radius: number, { spacing }: Survey): number =>
  Math.min(0.3 * radius, 3 * spacing + 0.06 * radius);

/** The last resort, so that a poor fit can still be measured. */
export function cylinderAround(flat: Float64Array): Profile {
  const { min, max } = rectangleOf(flat);
  const radius = quantile(
    flat.filter((_, i) => i % 2 === 0),
    0.7,
  );
  return [
    polygonContour(
      [
        [radius, min[1]],
        [radius, max[1] + 1e-3 * radius],
      ],
      false,
    ),
  ];
}

/** The two sides of a base both end at the axis, and linking them there would drill a pinhole. A real bore has points. */
function openedAtAxis(guide: Contour, grid: PointGrid, nearAxis: number): Contour {
  if (!guide.closed) return guide;
  const points = flattenContour(guide).slice(1);
  const gaps = points.map((to, i) => {
    const from = points.at(i - 1) ?? to;
    const isAcross = Math.max(from[0], to[0]) < nearAxis && Math.abs(to[1] - from[1]) > 0.5 * apart(from, to);
    return isAcross && grid.within(...between(from, to), 0.25 * apart(from, to)) <= 1 ? apart(from, to) : 0;
  });
  const widest = gaps.indexOf(Math.max(...gaps));
  const least = Math.min(...points.map(([radius]) => radius));
  const isBore = points.filter(([radius]) => radius < least + gaps[widest] / 4).length > 6;
  return gaps[widest] > 0 && !isBore
    ? polygonContour([...points.slice(widest), ...points.slice(0, widest)], false)
    : guide;
}

/** For flat (radius, z). */
export function meridianTracing(flat: Float64Array, survey: Survey): Required<TraceOptions> {
  const grid = new PointGrid(flat);
  const nearAxis = nearAxisOf(grid.bounds.max[0], survey);
  return {
    toleranceMm: survey.toleranceMm,
    widestGap: 0.12,
    persist: true,
    amend: (guides) => guides.map((guide) => openedAtAxis(guide, grid, nearAxis)),
  };
}

export function traceMeridian(frame: Rigid, positions: Float64Array, survey: Survey): Meridian {
  const flat = unturn(frame, positions);
  const traced = traceProfile(flat, meridianTracing(flat, survey));
  const profile = traced.length ? traced : cylinderAround(flat);
  const { sigma } = matchPoints(new ProfileIndex(profile), flat, survey.size);
  return { frame, profile, sigma: Math.max(sigma, survey.noiseMm / 4) };
}
