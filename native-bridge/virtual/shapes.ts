import type { Vec3 } from '../../app/geometry/vec3.ts';

/** Negative inside, and never more than the distance to the surface, so that a ray may step by it. */
export type Field = (x: number, y: number, z: number) => number;

export interface Shape {
  field: Field;
  /** Of a ball about the origin that holds the shape. */
  reach: number;
  colour: Vec3;
  gloss: number;
}

/** The union of two fields, filleted over `width` with continuous curvature. */
function blend(a: number, b: number, width: number): number {
  const overlap = Math.max(width - Math.abs(a - b), 0) / width;
  return Math.min(a, b) - (overlap * overlap * overlap * width) / 6;
}

function pear(x: number, y: number, z: number): number {
  const belly = Math.sqrt(x * x + 1.1 * y * y + (z + 16) * (z + 16));
  const neck = Math.sqrt((x - 4) * (x - 4) + (y + 2) * (y + 2) + 0.8 * (z - 27) * (z - 27));
  const lobes = (0.9 * x * (x * x - 3 * y * y) + 1.6 * x * y * (z + 16)) / (belly * belly * belly + 8000);
  return 0.9 * blend(belly - 32 - lobes, neck - 17, 42);
}

function apple(x: number, y: number, z: number): number {
  const distance = Math.sqrt(x * x + y * y + z * z) + 1e-9;
  const [a, b, c] = [x / distance, y / distance, z / distance];
  const c4 = c * c * c * c;
  const c16 = c4 * c4 * c4 * c4;
  const wells = c16 * (5.5 + 1.5 * c);
  const lobes = 0.8 * a * (a * a - 3 * b * b) + 1.2 * a * b + 1.4 * a * c;
  const shoulder = 3 * c * (1 - c * c);
  return 0.8 * (distance - (36 - c * c + shoulder + lobes - wells));
}

/** Stoppered, so that all of it but the foot can be seen. */
function vase(x: number, y: number, z: number): number {
  const t = Math.max(-1, Math.min(1, z / 45));
  const radius = 27 + t * (-17 + t * (-7 + t * 15));
  return Math.max(0.75 * (Math.sqrt(x * x + y * y) - radius), Math.abs(z) - 45);
}

/** Twelve rounded teeth and a bore. */
function gear(x: number, y: number, z: number): number {
  const radius = Math.sqrt(x * x + y * y) + 1e-9;
  const cos = x / radius;
  const cos3 = cos * (4 * cos * cos - 3);
  const cos6 = 2 * cos3 * cos3 - 1;
  const cos12 = 2 * cos6 * cos6 - 1;
  const teeth = 36 + cos12 * (3.6 - 0.8 * cos12 * cos12);
  return Math.max(0.6 * (radius - teeth), 11 - radius, Math.abs(z) - 9);
}

export const SHAPES = {
  pear: { field: pear, reach: 52, colour: [0.72, 0.78, 0.3], gloss: 0.3 },
  apple: { field: apple, reach: 41, colour: [0.8, 0.42, 0.25], gloss: 0.3 },
  vase: { field: vase, reach: 53, colour: [0.6, 0.68, 0.82], gloss: 0.15 },
  gear: { field: gear, reach: 41, colour: [0.78, 0.72, 0.58], gloss: 0.05 },
} satisfies Record<string, Shape>;

export type ShapeName = keyof typeof SHAPES;

const LONGEST_GUESS = 0.5;
const CLOSE_ENOUGH = 5e-4;

/**
 * How far along a unit ray the surface is, between `near` and `far`, or Infinity. Sphere tracing (Hart, 1996), with
 * secant steps near the surface, where plain steps would crawl.
 */
export function castRay(field: Field, origin: Vec3, direction: Vec3, near: number, far: number): number {
  const [x, y, z] = [origin[0], origin[1], origin[2]];
  const [dx, dy, dz] = [direction[0], direction[1], direction[2]];
  let step = 0;
  let before = 0;
  for (let t = near; t < far; t += step) {
    const value = field(x + t * dx, y + t * dy, z + t * dz);
    if (value < CLOSE_ENOUGH) return before > value && step > 0 ? t + (step * value) / (before - value) : t;
    const guess = before > value ? (step * value) / (before - value) : 0.1;
    step = Math.max(value, Math.min(guess, LONGEST_GUESS));
    before = value;
  }
  return Infinity;
}

export function gradientOf(field: Field, x: number, y: number, z: number): Vec3 {
  const h = 1e-4;
  const here = field(x, y, z);
  return [(field(x + h, y, z) - here) / h, (field(x, y + h, z) - here) / h, (field(x, y, z + h) - here) / h];
}
