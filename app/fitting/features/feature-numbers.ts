import { InputError } from '../../errors.ts';
import { fitCurve } from '../../nurbs/fit-curve.ts';
import { evenBreaks } from '../../nurbs/knots.ts';
import { mapCurve } from '../../nurbs/transform.ts';
import type { Point2, Profile, Segment } from '../slicing/contour.ts';
import { areaOf, boundsOfProfile, hasCrossing, regionsOf } from '../slicing/outline.ts';
import { isCircle, stationAt } from '../slicing/segment.ts';
import { sweepsCleanly } from '../sweep/path.ts';
import type { Extrusion, Feature, Revolution, Sweep } from './feature.ts';
import { segmentsOf, topProfile } from './feature-faces.ts';
import { millimetres } from './verdict.ts';

/** A number of a feature that the operator may change. */
export interface FeatureNumber {
  key: string;
  label: string;
  unit: 'mm' | '°' | '';
  value: number;
  /** Both excluded, except that an angle may be a whole turn. */
  range: [number, number];
  with(value: number): Feature;
}

const LENGTH: [number, number] = [0, 1e6];
const PLACE: [number, number] = [-1e6, 1e6];
/** Circles whose radii differ by less than this share are one size. */
const SAME_SIZE = 0.01;

const mapSegments = (profile: Profile, change: (segment: Segment) => Segment): Profile =>
  profile.map((contour) => ({ ...contour, segments: contour.segments.map(change) }));

/** (x, y) ↦ (across · x, base + up · (y − base)). An arc becomes part of an ellipse, and so a spline. */
function stretched(profile: Profile, across: number, up: number, base: number): Profile {
  const move = ([x, y]: number[]): Point2 => [across * x, base + up * (y - base)];
  return mapSegments(profile, (segment) => {
    if (segment.kind === 'line') return { ...segment, from: move(segment.from), to: move(segment.to) };
    if (segment.kind === 'spline') return { ...segment, curve: mapCurve(segment.curve, move) };
    const breaks = evenBreaks(Math.ceil(Math.abs(segment.sweep) / 10));
    const shares = evenBreaks(4 * breaks.length);
    const points = Float64Array.from(shares.flatMap((share) => move(stationAt(segment, share).point)));
    const curve = fitCurve(points, 2, shares, { degree: 3, breaks, pinEnds: true });
    curve.points.set(points.subarray(0, 2));
    curve.points.set(points.subarray(-2), curve.points.length - 2);
    return { kind: 'spline', curve };
  });
}

/** One number for each size of whole circle in the profile, the largest first. */
function diameters(feature: Extrusion | Sweep): FeatureNumber[] {
  const radii = segmentsOf(feature.profile)
    .filter(isCircle)
    .map((circle) => circle.radius)
    .sort((a, b) => b - a);
  const sizes = radii.filter((radius, i) => i === 0 || radius < (1 - SAME_SIZE) * radii[i - 1]);
  return sizes.map((largest, i) => {
    const isOfSize = (radius: number): boolean => radius <= largest && radius > (sizes[i + 1] ?? 0);
    const own = radii.filter(isOfSize);
    return {
      key: i === 0 ? 'diameter' : `diameter-${i + 1}`,
      label: `Diameter${i === 0 ? '' : ` ${i + 1}`}${own.length > 1 ? ` (× ${own.length})` : ''}`,
      unit: 'mm',
      value: (2 * own.reduce((sum, radius) => sum + radius)) / own.length,
      range: LENGTH,
      with: (value) => ({
        ...feature,
        profile: mapSegments(feature.profile, (segment) =>
          isCircle(segment) && isOfSize(segment.radius) ? { ...segment, radius: value / 2 } : segment,
        ),
      }),
    };
  });
}

function extrusionNumbers(feature: Extrusion): FeatureNumber[] {
  const numbers: FeatureNumber[] = [
    {
      key: 'height',
      label: 'Height',
      unit: 'mm',
      value: feature.height,
      range: LENGTH,
      with: (height) => ({ ...feature, height }),
    },
    ...diameters(feature),
    {
      key: 'draft',
      label: 'Draft',
      unit: '°',
      value: feature.draft,
      range: [-60, 60],
      with: (draft) => ({ ...feature, draft }),
    },
  ];
  if (feature.topScale !== 1) {
    numbers.push({
      key: 'top-scale',
      label: 'Top scale',
      unit: '',
      value: feature.topScale,
      range: [0, 100],
      with: (topScale) => ({ ...feature, topScale }),
    });
  }
  const [circle, ...others] = segmentsOf(feature.profile);
  if (others.length > 0 || !isCircle(circle)) return numbers;
  const offsets = ['x', 'y'].map(
    (key, axis): FeatureNumber => ({
      key,
      label: `Offset ${key}`,
      unit: 'mm',
      value: circle.centre[axis],
      range: PLACE,
      with: (value) => ({
        ...feature,
        profile: mapSegments(feature.profile, () => ({ ...circle, centre: circle.centre.with(axis, value) as Point2 })),
      }),
    }),
  );
  return [...numbers, ...offsets];
}

function revolutionNumbers(feature: Revolution): FeatureNumber[] {
  const { min, max } = boundsOfProfile(feature.profile);
  const [height, diameter] = [max[1] - min[1], 2 * max[0]];
  const scaled = (across: number, up: number): Feature => ({
    ...feature,
    profile: stretched(feature.profile, across, up, min[1]),
  });
  return [
    {
      key: 'height',
      label: 'Height',
      unit: 'mm',
      value: height,
      range: LENGTH,
      with: (value) => scaled(1, value / height),
    },
    {
      key: 'diameter',
      label: 'Diameter',
      unit: 'mm',
      value: diameter,
      range: LENGTH,
      with: (value) => scaled(value / diameter, 1),
    },
    {
      key: 'angle',
      label: 'Angle',
      unit: '°',
      value: feature.angle,
      range: [0, 360 + 1e-9],
      with: (angle) => ({ ...feature, angle }),
    },
  ];
}

function sweepNumbers(feature: Sweep): FeatureNumber[] {
  const [outline] = feature.profile[0].segments;
  if (isCircle(outline)) return diameters(feature);
  const { min, max } = boundsOfProfile(feature.profile);
  const [width, height] = [max[0] - min[0], max[1] - min[1]];
  const scaled = (across: number, up: number): Feature => ({
    ...feature,
    profile: stretched(feature.profile, across, up, min[1]),
  });
  return [
    {
      key: 'height',
      label: 'Height',
      unit: 'mm',
      value: height,
      range: LENGTH,
      with: (value) => scaled(1, value / height),
    },
    {
      key: 'width',
      label: 'Width',
      unit: 'mm',
      value: width,
      range: LENGTH,
      with: (value) => scaled(value / width, 1),
    },
  ];
}

export function numbersOf(feature: Feature): FeatureNumber[] {
  if (feature.kind === 'extrude') return extrusionNumbers(feature);
  return feature.kind === 'revolve' ? revolutionNumbers(feature) : sweepNumbers(feature);
}

/** The feature with one number changed. Throws an InputError if that leaves no sound shape. */
export function withNumber(feature: Feature, key: string, value: number): Feature {
  const number = numbersOf(feature).find((candidate) => candidate.key === key);
  if (!number) throw new InputError(`The feature ${feature.id} has no number "${key}".`);
  const [least, most] = number.range;
  if (!(value > least && value < most)) {
    throw new InputError(
      `${number.label} must be above ${least}${most < 1e6 ? ` and up to ${Math.round(most)}` : ''}, not ${value}.`,
    );
  }
  const changed = number.with(value);
  const keepsHoles = regionsOf(changed.profile).every(
    (region, i) => region.length === regionsOf(feature.profile)[i]?.length,
  );
  const keepsOutline =
    Math.abs(areaOf(changed.profile[0])) >= Math.max(...changed.profile.map((contour) => -areaOf(contour)));
  if (
    hasCrossing(changed.profile) ||
    !keepsHoles ||
    !keepsOutline ||
    (changed.kind === 'sweep' && !sweepsCleanly(changed.path, changed.profile))
  ) {
    throw new InputError(
      `With ${number.label.toLowerCase()} ${value}, the walls of ${feature.id} run into each other. Choose a value nearer to ${number.value.toFixed(2)}.`,
    );
  }
  if (changed.kind === 'extrude') topProfile(changed);
  return changed;
}

/** Such as "extrusion-2 cuts (height 38.00 mm, diameter 16.00 mm)". */
export function describeFeature(feature: Feature): string {
  const sizes = numbersOf(feature)
    .filter(({ key, value }) => !['x', 'y'].includes(key) && value !== 0 && !(key === 'angle' && value === 360))
    .map(
      ({ label, value, unit }) =>
        `${label.toLowerCase()} ${unit === 'mm' ? millimetres(value) : value.toFixed(2) + unit}`,
    );
  return `${feature.id} ${feature.operation}s (${sizes.join(', ')})`;
}
