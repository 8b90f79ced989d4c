import { InputError } from '../../errors.ts';
import { clamp, mean } from '../../geometry/statistics.ts';
import { dot, type Plane } from '../../geometry/vec3.ts';
import { interpolateCurve } from '../../nurbs/fit-curve.ts';
import { evenBreaks } from '../../nurbs/knots.ts';
import type { FitInput } from '../method.ts';
import { adaptBreaks, bundleOf } from './adapt.ts';
import type { BaseSurface } from './base-surface.ts';
import type { SectionSettings } from './settings.ts';

/** Where one row of the skin crosses the base surface. */
export interface Cut {
  /** A `tangent` is a tiny loop round a pole, which sets the skin's slope there. Only a `section` takes points. */
  role: 'pole' | 'tangent' | 'section';
  /** Its mean u. */
  u: number;
  uAt(v: number): number;
  /** The operator's plane. */
  plane?: Plane;
}

/** How far a tangent loop is from its pole, as a share of the way to the first section. */
export const TANGENT_SHARE = 0.02;

const levelCut = (u: number, role: Cut['role'] = 'section'): Cut => ({ role, u, uAt: () => u });

function cutBetween(from: Cut, to: Cut, share: number, role: Cut['role'] = 'section'): Cut {
  return { role, u: from.u + share * (to.u - from.u), uAt: (v) => from.uAt(v) + share * (to.uAt(v) - from.uAt(v)) };
}

/** The sections of a closed shape, with its poles and, where the skin can curve, their tangent loops. */
function withPoles(sections: Cut[], skinDegree: number): Cut[] {
  const [top, bottom] = [levelCut(0, 'pole'), levelCut(1, 'pole')];
  if (skinDegree === 1) return [top, ...sections, bottom];
  const last = sections[sections.length - 1];
  return [
    top,
    cutBetween(top, sections[0], TANGENT_SHARE, 'tangent'),
    ...sections,
    cutBetween(bottom, last, TANGENT_SHARE, 'tangent'),
    bottom,
  ];
}

function cutsAt(stations: number[], base: BaseSurface, skinDegree: number): Cut[] {
  const cuts = stations.map((u) => levelCut(u));
  return base.chart.poles[0] ? withPoles(cuts.slice(1, -1), skinDegree) : cuts;
}

/** Where a meridian crosses the plane; of several crossings, the one furthest from the poles. */
function crossingOf(base: BaseSurface, plane: Plane, v: number): number | undefined {
  const isAbove = (u: number): boolean => dot(base.point(u, v), plane.normal) > plane.distance;
  const steps = evenBreaks(64);
  const sides = steps.map(isAbove);
  const crossed = [...steps.keys()]
    .filter((i) => i > 0 && sides[i - 1] && !sides[i])
    .sort((a, b) => Math.abs(a - 32) - Math.abs(b - 32));
  if (crossed.length === 0) return undefined;
  let [low, high] = [steps[crossed[0] - 1], steps[crossed[0]]];
  while (high - low > 1e-7) {
    if (isAbove((low + high) / 2)) low = (low + high) / 2;
    else high = (low + high) / 2;
  }
  return low;
}

function planeCut(base: BaseSurface, plane: Plane, height: number): Cut {
  const crossings = evenBreaks(256).map((v) => {
    const u = crossingOf(base, plane, v);
    if (u === undefined)
      throw new InputError(
        `The plane at ${height} mm does not cut all the way round the shape. Move it, or leave it out.`,
      );
    return u;
  });
  const uAt = (v: number): number => {
    const i = clamp(Math.floor(256 * v), 0, 255);
    return crossings[i] + (256 * v - i) * (crossings[i + 1] - crossings[i]);
  };
  return { role: 'section', u: mean(crossings), uAt, plane };
}

/** The operator's planes. Beyond the outer ones, a closed shape gets further sections on the way to each pole. */
function planeCuts(
  base: BaseSurface,
  heights: number[],
  { axis, skinDegree }: SectionSettings,
  { origin }: FitInput,
): Cut[] {
  const normal = base.chart.spine.at(0).up;
  const zero = axis ? dot(axis[0], normal) : -dot(origin ?? [0, 0, 0], normal);
  const cuts = heights.map((height) => planeCut(base, { normal, distance: zero + height }, height));
  if (!base.chart.poles[0]) {
    if (cuts.length < 2) throw new InputError('An open surface needs at least two planes to be skinned between.');
    return cuts;
  }
  const cap = (from: Cut, to: Cut): Cut[] =>
    evenBreaks(Math.ceil(Math.max(12, cuts.length) * (to.u - from.u)))
      .slice(1, -1)
      .map((share) => cutBetween(from, to, share));
  return withPoles([...cap(levelCut(0), cuts[0]), ...cuts, ...cap(cuts[cuts.length - 1], levelCut(1))], skinDegree);
}

/** The fewest stations through which a skin keeps within `allowedMm` of the base surface. */
function adaptiveStations(base: BaseSurface, skinDegree: number, allowedMm: number): number[] {
  const meridians = base.fit.net.round.breaks;
  const rowAt = (u: number): number[][] => meridians.map((v) => base.point(u, v));
  return adaptBreaks(
    evenBreaks(Math.max(6, skinDegree + 1)),
    bundleOf(evenBreaks(768), rowAt),
    allowedMm,
    (stations) => {
      const { parameters, points, dimension } = bundleOf(
        cutsAt(stations, base, skinDegree).map((cut) => cut.u),
        rowAt,
      );
      return interpolateCurve(points, dimension, { degree: skinDegree, parameters });
    },
  );
}

/** From the top down. */
export function chooseCuts(base: BaseSurface, settings: SectionSettings, input: FitInput, allowedMm: number): Cut[] {
  const { planes, count, skinDegree, parameters } = settings;
  if (planes) return planeCuts(base, planes, settings, input);
  const even = (gaps: number): Cut[] => cutsAt(evenBreaks(gaps), base, skinDegree);
  const closed = base.chart.poles[0];
  if (count) return even(closed ? count + 1 : count - 1);
  if (input.control) return even(Math.max(2, input.control[0] - (closed && skinDegree > 1 ? 3 : 1)));
  const stations = adaptiveStations(base, skinDegree, allowedMm);
  // Parameters that ignore the spacing would make the skin overshoot between uneven sections.
  return parameters === 'uniform' || parameters === 'centripetal'
    ? even(stations.length - 1)
    : cutsAt(stations, base, skinDegree);
}
