import type { Coverage } from '../metrology/coverage.ts';
import { deviationColours, INFERRED_COLOUR, type Rgb } from '../metrology/deviation-colours.ts';
import type { Paint } from './raster.ts';

const CLAY: Rgb = [196, 204, 214];

export const plainPaint: Paint = (places) => new Uint8Array(places.length).map((_, i) => CLAY[i % 3]);

/** The object's own colours, from the points near each place. */
export const cloudPaint =
  (coverage: Coverage, colours: Uint8Array): Paint =>
  (places) =>
    new Uint8Array(
      coverage
        .meanAt(places, colours, 3)
        .map((level, i) => (Number.isNaN(level) ? INFERRED_COLOUR[i % 3] : level + 0.5)),
    );

export const deviationPaint =
  (coverage: Coverage, distances: Float32Array, rangeMm: number): Paint =>
  (places) =>
    deviationColours(coverage.meanAt(places, distances, 1), rangeMm);
