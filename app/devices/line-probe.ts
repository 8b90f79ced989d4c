/** A straight line in the stage's XY plane, read from end to end at even intervals of at most `pitch`. All in mm. */
export interface MeasuringLine {
  from: [number, number];
  to: [number, number];
  pitch: number;
}

/** Gives xyz for each place on the line, both ends included. z is NaN where the sensor had no reading. */
export type LineProbe = (line: MeasuringLine) => Promise<Float64Array>;

export function placesAlong({ from, to, pitch }: MeasuringLine): [number, number][] {
  const intervals = Math.ceil(Math.hypot(to[0] - from[0], to[1] - from[1]) / pitch - 1e-9);
  return Array.from({ length: intervals + 1 }, (_, i) => {
    const share = i / (intervals || 1);
    return [from[0] + share * (to[0] - from[0]), from[1] + share * (to[1] - from[1])];
  });
}
