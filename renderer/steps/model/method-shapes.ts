import type { MethodId } from '../../../app/fitting/method.ts';
import type { Vec3 } from '../../../app/geometry/vec3.ts';

/** A patch over the unit square, drawn as a grid, with lines along one or both of its directions. */
export interface Patch {
  at(u: number, v: number): Vec3;
  grid: [number, number];
  lines?: 'u' | 'v' | 'both';
}

const { PI, sin, cos, abs, tanh } = Math;

/** `profile` gives the radius and the height, at v and the angle. */
function turned(
  profile: (v: number, angle: number) => [number, number],
  grid: Patch['grid'],
  lines?: Patch['lines'],
): Patch {
  const at = (u: number, v: number): Vec3 => {
    const [radius, z] = profile(v, 2 * PI * u);
    return [radius * cos(2 * PI * u), radius * sin(2 * PI * u), z];
  };
  return { at, grid, lines };
}

const pear = (v: number): [number, number] => [sin(PI * v) ** 0.75 * (0.62 - 0.2 * tanh(7 * (v - 0.55))), -cos(PI * v)];
const teeth = (angle: number): number => 0.88 + 0.12 * tanh(5 * sin(9 * angle));
const sheet = (height: (x: number, y: number) => number, grid: Patch['grid']): Patch => ({
  at: (u, v) => [1.8 * u - 0.9, 1.8 * v - 0.9, height(2 * u - 1, 2 * v - 1)],
  grid,
  lines: 'both',
});

/** A wall and its top, round a hole. */
const drum = (radius: (angle: number) => number, hole: number, bottom: number, top: number, sides: number): Patch[] => [
  turned((v, angle) => [radius(angle), bottom + v * (top - bottom)], [sides, 1], 'u'),
  turned((v, angle) => [hole + (1 - v) * (radius(angle) - hole), top], [sides, 1], 'u'),
];

function tube(u: number, v: number): Vec3 {
  const [bend, round] = [1.25 * PI * u - 0.2, 0.75 + 0.26 * cos(2 * PI * v)];
  return [round * cos(bend), 0.26 * sin(2 * PI * v), round * sin(bend) - 0.2];
}

/** What each method suits, within the cube from -1 to 1. */
export const METHOD_SHAPES: Record<MethodId, Patch[]> = {
  auto: [turned(pear, [14, 12], 'both')],
  sections: [turned(pear, [24, 12], 'u')],
  spherical: [
    turned((v, angle) => [sin(PI * v) * (0.92 + 0.04 * sin(3 * angle)), -0.88 * cos(PI * v)], [16, 10], 'both'),
  ],
  cylindrical: [turned((v, angle) => [0.6 + 0.06 * sin(2 * angle + 4 * v), 1.5 * v - 0.75], [16, 5], 'both')],
  surface: [sheet((x, y) => 0.3 * sin(2.6 * x) * cos(2 * y) + 0.2 * y, [10, 10])],
  coons: [sheet((x, y) => 0.55 * (1 - x * x) * (1 - 0.5 * abs(y) ** 2) - 0.2, [6, 6])],
  extrude: [turned((v) => [0.3, 0.5 * v - 0.25], [18, 1]), ...drum(teeth, 0.3, -0.25, 0.25, 108)],
  revolve: [turned((v) => [0.45 + 0.22 * sin(5.6 * v + 0.1), 1.7 * v - 0.85], [14, 12], 'v')],
  sweep: [{ at: tube, grid: [12, 12], lines: 'v' }],
  features: [
    ...drum(() => 1, 0.5, -0.45, -0.2, 28),
    turned((v) => [0.28, 0.6 * v - 0.15], [20, 1]),
    ...drum(() => 0.5, 0.28, -0.2, 0.45, 28),
  ],
};
