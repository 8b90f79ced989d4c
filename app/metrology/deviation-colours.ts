import { clamp } from '../geometry/statistics.ts';

export type Rgb = [number, number, number];

/**
 * Evenly spaced sRGB stops, from deep inside the model to far outside it. Blue against orange stays apart for every
 * common kind of colour blindness, and both darken away from the pale middle.
 */
export const DEVIATION_STOPS: Rgb[] = [
  [22, 62, 140],
  [58, 125, 200],
  [150, 194, 230],
  [236, 236, 232],
  [248, 196, 120],
  [226, 128, 32],
  [148, 66, 6],
];

/** For surface that no point lies near. */
export const INFERRED_COLOUR: Rgb = [128, 124, 140];

/** The map at `share` of its range, from -1 to 1. */
export function deviationColour(share: number): Rgb {
  if (Number.isNaN(share)) return INFERRED_COLOUR;
  const place = ((clamp(share, -1, 1) + 1) / 2) * (DEVIATION_STOPS.length - 1);
  const below = Math.min(Math.floor(place), DEVIATION_STOPS.length - 2);
  const [from, to] = [DEVIATION_STOPS[below], DEVIATION_STOPS[below + 1]];
  return from.map((level, channel) => Math.round(level + (place - below) * (to[channel] - level))) as Rgb;
}

const STEPS = 128;
const TABLE = Array.from({ length: 2 * STEPS + 1 }, (_, i) => deviationColour(i / STEPS - 1));

/** rgb per distance, with the map's ends at ± `rangeMm`. NaN is shown as inferred. */
export function deviationColours(distances: ArrayLike<number>, rangeMm: number): Uint8Array {
  const colours = new Uint8Array(3 * distances.length);
  for (let i = 0; i < distances.length; i++) {
    const step = Math.round(STEPS * (1 + clamp(distances[i] / rangeMm, -1, 1)));
    const colour = Number.isNaN(step) ? INFERRED_COLOUR : TABLE[step];
    for (let channel = 0; channel < 3; channel++) colours[3 * i + channel] = colour[channel];
  }
  return colours;
}
