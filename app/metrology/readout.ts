import { MILLIMETRES_PER } from '../geometry/units.ts';
import type { Band, Deviation } from './deviation.ts';
import { type Measurements, massOf } from './measure.ts';
import type { Section } from './section.ts';

export type DisplayUnit = 'mm' | 'in';

/** One line of a table, ready to show. */
export interface Row {
  label: string;
  value: string;
}

const GRAMS_PER_OUNCE = 28.349523125;

function fixed(value: number, decimals: number): string {
  const digits = { minimumFractionDigits: decimals, maximumFractionDigits: decimals };
  return value.toLocaleString('en', { ...digits, signDisplay: 'negative' }).replace('-', '−');
}

/** With five significant digits, or all those before the point. */
const significant = (value: number): string =>
  fixed(value, value === 0 ? 0 : Math.min(8, Math.max(0, 4 - Math.floor(Math.log10(Math.abs(value))))));

/** `decimals` is for millimetres; inches get one more. */
export const formatNumber = (mm: number, unit: DisplayUnit, decimals = 2): string =>
  fixed(mm / MILLIMETRES_PER[unit], decimals + (unit === 'in' ? 1 : 0));

export const formatLength = (mm: number, unit: DisplayUnit, decimals = 2): string =>
  `${formatNumber(mm, unit, decimals)} ${unit}`;

const formatArea = (mm2: number, unit: DisplayUnit): string =>
  `${significant(mm2 / MILLIMETRES_PER[unit] ** 2)} ${unit}²`;

const formatVolume = (mm3: number, unit: DisplayUnit): string =>
  `${significant(mm3 / MILLIMETRES_PER[unit] ** 3)} ${unit}³`;

export const formatShare = (share: number): string => `${fixed(100 * share, 1)} %`;

const formatMass = (grams: number, unit: DisplayUnit): string =>
  unit === 'mm' ? `${significant(grams)} g` : `${significant(grams / GRAMS_PER_OUNCE)} oz`;

/** Leaves out the entries that have no value. */
export const rowsOf = (entries: [label: string, value: string | false | undefined][]): Row[] =>
  entries.flatMap(([label, value]) => (value ? [{ label, value }] : []));

/** `density` is in g/cm³. What does not apply to the model is left out. */
export function measurementRows(measured: Measurements, unit: DisplayUnit = 'mm', density?: number): Row[] {
  const { volume, girth, sphericity, measuredShare } = measured;
  const lengths = (values: number[], between: string): string =>
    `${values.map((value) => formatNumber(value, unit)).join(between)} ${unit}`;
  return rowsOf([
    ['Volume', volume > 0 && formatVolume(volume, unit)],
    ['Mass', volume > 0 && density !== undefined && formatMass(massOf(volume, density), unit)],
    ['Area', formatArea(measured.area, unit)],
    ['Principal lengths', lengths([measured.length, measured.width, measured.thickness], ' × ')],
    ['Largest diameter', formatLength(measured.largestDiameter, unit)],
    ['Smallest diameter', formatLength(measured.smallestDiameter, unit)],
    ['Girth', girth !== undefined && formatLength(girth, unit)],
    ['Sphericity', sphericity !== undefined && fixed(sphericity, 3)],
    ['Centroid', lengths(measured.centroid, '; ')],
    ['Surface measured', measuredShare !== undefined && formatShare(measuredShare)],
  ]);
}

export function sectionRows(section: Section, unit: DisplayUnit = 'mm'): Row[] {
  return rowsOf([
    ['Length', formatLength(section.length, unit)],
    ['Width', formatLength(section.width, unit)],
    ['Perimeter', formatLength(section.perimeter, unit)],
    ['Girth', section.area > 0 && formatLength(section.girth, unit)],
    ['Area', section.area > 0 && formatArea(section.area, unit)],
  ]);
}

export function deviationRows(deviation: Deviation, unit: DisplayUnit = 'mm'): Row[] {
  const fine = (mm: number): string => formatLength(mm, unit, 3);
  return rowsOf([
    ['Points', fixed(deviation.points, 0)],
    ['RMS', fine(deviation.rms)],
    ['Mean', fine(deviation.mean)],
    ['Half within', `± ${fine(deviation.median)}`],
    ['95 % within', `± ${fine(deviation.p95)}`],
    ['Lowest', fine(deviation.lowest)],
    ['Highest', fine(deviation.highest)],
  ]);
}

export function bandVerdict({ pass, within, tolerance, required }: Band, unit: DisplayUnit = 'mm'): string {
  // Rounded down, so that a fail never reads as the share required.
  const share = fixed(Math.floor(1e4 * within) / 100, 2);
  const needed = Number((100 * required).toFixed(4));
  return `${pass ? 'Pass' : 'Fail'}: ${share} % of the points lie within ± ${formatLength(tolerance, unit, 3)}, and ${needed} % must.`;
}
