import { deviationColour, type Rgb } from '../../app/metrology/deviation-colours.ts';
import type { Ramp } from './engine/shading.ts';

/** A ramp with what its legend and the value under the cursor need to say. */
export interface ColourMap extends Ramp {
  kind: 'deviation' | 'band' | 'curvature';
  /** The half-width of the tolerance band, mm. */
  band?: number;
}

const WITHIN_BAND: Rgb = [222, 228, 226];

export const deviationMap = (range: number, band?: number): ColourMap => ({
  kind: 'deviation',
  low: -range,
  high: range,
  band,
  colourAt: (value) => deviationColour(value / range),
});

export const bandMap = (band: number): ColourMap => ({
  kind: 'band',
  low: -2 * band,
  high: 2 * band,
  band,
  colourAt: (value) => (Math.abs(value) <= band ? WITHIN_BAND : deviationColour(0.7 * Math.sign(value))),
});

export const curvatureMap = (range: number): ColourMap => ({ ...deviationMap(range), kind: 'curvature' });
