import { type LineProbe, placesAlong } from '../../app/devices/line-probe.ts';
import type { Scanner } from './scanner.ts';

/** Of the sensor's range: how far the surface may be from its middle before the head follows, and a step of a search. */
const SLACK = 0.2;
const SEARCH_STEP = 0.8;
const SEARCH_STEPS_UP = 2;

/**
 * Measures along lines with the sensor on an XY stage, moving Z to keep the surface in range (Gotoh et al., section 2).
 * Coordinates count from where the stage is now. The head never goes more than `depth` below that, and crosses from
 * one line to the next at the greatest height that it has needed.
 */
export function followSurface(scanner: Scanner, depth: number): { probe: LineProbe; goHome(): Promise<void> } {
  const origin = scanner.place;
  const range = scanner.sensorRange;
  const heightNow = (): number => scanner.place[2] - origin[2];
  const goTo = (place: (number | undefined)[]): Promise<void> =>
    scanner.shiftTo(place.map((at, axis) => (at === undefined ? undefined : origin[axis] + at)));
  let highest = 0;

  const surfaceHere = async (): Promise<number | undefined> => {
    const nearer = await scanner.read();
    return nearer === undefined ? undefined : heightNow() + nearer;
  };

  /** Upward first, which is the safe way. */
  const search = async (): Promise<number | undefined> => {
    const start = heightNow();
    const heights = Array.from({ length: SEARCH_STEPS_UP }, (_, i) => start + (i + 1) * SEARCH_STEP * range);
    for (let z = start; z > -depth; z -= SEARCH_STEP * range) heights.push(Math.max(-depth, z - SEARCH_STEP * range));
    for (const z of heights) {
      await goTo([undefined, undefined, z]);
      const surface = await surfaceHere();
      if (surface !== undefined) return surface;
    }
    await goTo([undefined, undefined, start]);
    return undefined;
  };

  const crossTo = async (x: number, y: number): Promise<void> => {
    await goTo([undefined, undefined, Math.max(highest, heightNow())]);
    await goTo([x, y]);
  };

  const probe: LineProbe = async (line) => {
    const points: number[] = [];
    let surface: number | undefined;
    for (const [x, y] of placesAlong(line)) {
      const drifted = surface !== undefined && Math.abs(surface - heightNow()) > SLACK * range;
      if (points.length === 0) await crossTo(x, y);
      else await goTo([x, y, drifted ? Math.max(-depth, surface ?? 0) : undefined]);
      surface = (await surfaceHere()) ?? (await search());
      highest = Math.max(highest, surface ?? 0);
      points.push(scanner.place[0] - origin[0], scanner.place[1] - origin[1], surface ?? NaN);
    }
    return Float64Array.from(points);
  };

  const goHome = async (): Promise<void> => {
    await crossTo(0, 0);
    await goTo([undefined, undefined, 0]);
  };
  return { probe, goHome };
}
