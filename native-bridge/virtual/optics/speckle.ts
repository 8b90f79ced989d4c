import { seededRandom } from '../../../app/geometry/random.ts';

const SIDE = 64;
const MASK = SIDE - 1;
const random = seededRandom(20);
const lattice = Float32Array.from({ length: SIDE ** 3 }, () => 2 * random.uniform() - 1);

const ease = (t: number): number => t * t * (3 - 2 * t);

function inLayer(layer: number, x: number, y: number): number {
  const [i, j] = [Math.floor(x), Math.floor(y)];
  const [s, t] = [ease(x - i), ease(y - j)];
  const near = (layer & MASK) * SIDE * SIDE + (j & MASK) * SIDE;
  const far = (layer & MASK) * SIDE * SIDE + ((j + 1) & MASK) * SIDE;
  const [left, right] = [i & MASK, (i + 1) & MASK];
  const first = lattice[near + left] + s * (lattice[near + right] - lattice[near + left]);
  const second = lattice[far + left] + s * (lattice[far + right] - lattice[far + left]);
  return first + t * (second - first);
}

/** Smooth noise between -1 and 1 with features one unit across. */
export function speckle(x: number, y: number, z: number): number {
  const layer = Math.floor(z);
  const below = inLayer(layer, x, y);
  return below + ease(z - layer) * (inLayer(layer + 1, x, y) - below);
}

export const flatSpeckle = (x: number, y: number): number => inLayer(0, x, y);
