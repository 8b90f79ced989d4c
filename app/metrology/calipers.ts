import { addScaled, dot, normalise, perpendiculars, subtract, type Vec3, vec3At } from '../geometry/vec3.ts';

/** The two points that a caliper's jaws touch when they close along a direction, and the reading. */
export interface Reading {
  low: Vec3;
  high: Vec3;
  width: number;
}

export function caliper(positions: Float64Array, direction: Vec3): Reading {
  const [x, y, z] = direction;
  let least = Infinity;
  let most = -Infinity;
  let lowAt = 0;
  let highAt = 0;
  for (let at = 0; at < positions.length; at += 3) {
    const height = x * positions[at] + y * positions[at + 1] + z * positions[at + 2];
    if (height < least) {
      least = height;
      lowAt = at;
    }
    if (height > most) {
      most = height;
      highAt = at;
    }
  }
  const [low, high] = [vec3At(positions, lowAt / 3), vec3At(positions, highAt / 3)];
  return { low, high, width: dot(subtract(high, low), direction) };
}

const GOLDEN_ANGLE = Math.PI * (3 - Math.sqrt(5));
const SURVEY = 100;
const STARTS = 4;

/** Evenly spread over half the sphere, since a caliper reads the same both ways. */
const SURVEY_DIRECTIONS = Array.from({ length: SURVEY }, (_, i): Vec3 => {
  const z = (i + 0.5) / SURVEY;
  const radius = Math.sqrt(1 - z * z);
  return [radius * Math.cos(i * GOLDEN_ANGLE), radius * Math.sin(i * GOLDEN_ANGLE), z];
});

/** Turning the caliper to the line between its contacts can only widen the reading. */
function widen(positions: Float64Array, start: Vec3): number {
  let reading = caliper(positions, start);
  for (let step = 0; step < 40; step++) {
    const next = caliper(positions, normalise(subtract(reading.high, reading.low)));
    if (next.width <= reading.width) break;
    reading = next;
  }
  return reading.width;
}

/** The width has creases where the contacts jump, so it is probed in ever new directions and not by its gradient. */
function narrow(positions: Float64Array, start: Vec3): number {
  let [direction, width] = [start, caliper(positions, start).width];
  for (let probe = 0, step = 0.15; step > 2e-5 && probe < 200; probe++) {
    const [x, y] = perpendiculars(direction);
    const turn = probe * GOLDEN_ANGLE;
    const tried = normalise(addScaled(addScaled(direction, x, step * Math.cos(turn)), y, step * Math.sin(turn)));
    const reading = caliper(positions, tried).width;
    if (reading < width) [direction, width, step] = [tried, reading, 1.3 * step];
    else step *= 0.86;
  }
  return width;
}

/** The greatest and least readings over all directions. `likely` directions are tried along with an even spread. */
export function diameters(positions: Float64Array, likely: Vec3[]): { largest: number; smallest: number } {
  const survey = [...likely, ...SURVEY_DIRECTIONS]
    .map((direction) => ({ direction, width: caliper(positions, direction).width }))
    .sort((a, b) => a.width - b.width)
    .map(({ direction }) => direction);
  return {
    largest: Math.max(...survey.slice(-3 * STARTS).map((start) => widen(positions, start))),
    smallest: Math.min(...survey.slice(0, STARTS).map((start) => narrow(positions, start))),
  };
}
