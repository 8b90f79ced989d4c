import { symmetricEigen3 } from '../../geometry/principal-axes.ts';
import { seededRandom } from '../../geometry/random.ts';
import { median, quantile } from '../../geometry/statistics.ts';
import { add, cross, dot, length, normalise, subtract, type Vec3, vec3At } from '../../geometry/vec3.ts';
import { type Facets, facetCount, fewFacets } from '../features/survey.ts';
import { diagonalOf } from '../prepare/prepare-cloud.ts';

export interface Direction {
  direction: Vec3;
  /** The sine of the walls' typical lean. */
  lean: number;
  /** Of the points: those on walls along the direction, and those on planes square to it. */
  walls: number;
  planes: number;
  /** Of the points: those on walls, or on such a plane at either end. */
  share: number;
}

/** The cosine within which a normal is along the direction. */
export const FACING = 0.99;
/** The sine of the steepest draft. */
const STEEPEST = 0.36;
/** How far a wall's normal may be from the typical lean. */
const SCATTER = 0.07;

const alongOf = (flat: Float64Array, [x, y, z]: Vec3): Float64Array =>
  new Float64Array(flat.length / 3).map((_, i) => flat[3 * i] * x + flat[3 * i + 1] * y + flat[3 * i + 2] * z);

export function judgeDirection({ positions, normals }: Facets, direction: Vec3): Direction {
  const cosines = alongOf(normals, direction).map(Math.abs);
  const heights = alongOf(positions, direction);
  const [low, high] = [quantile(heights, 0.005), quantile(heights, 0.995)];
  const typical = median(cosines.filter((cosine) => cosine < STEEPEST)) || 0;
  const shareOf = (holds: (cosine: number, i: number) => boolean): number =>
    cosines.filter(holds).length / cosines.length;
  const [straight, leaning] = [0, typical].map((lean) => shareOf((cosine) => Math.abs(cosine - lean) < SCATTER));
  const lean = leaning > 1.2 * straight ? typical : 0;
  const walls = lean ? leaning : straight;
  const endDepth = 0.04 * (high - low) + 0.004 * diagonalOf(positions);
  const ends = shareOf((cosine, i) => cosine > FACING && Math.min(heights[i] - low, high - heights[i]) < endDepth);
  return { direction, lean, walls, planes: shareOf((cosine) => cosine > FACING), share: walls + ends };
}

/** The direction that the normals along it agree with, and the normals of walls are square to. */
export function polishDirection({ normals }: Facets, start: Vec3, lean: number): Vec3 {
  let direction = start;
  for (const scatter of [2 * SCATTER, SCATTER, SCATTER]) {
    const matrix = [0, 0, 0, 0, 0, 0, 0, 0, 0];
    for (const [i, cosine] of alongOf(normals, direction).entries()) {
      const weight = Math.abs(cosine) > 1 - scatter ** 2 ? 1 : lean === 0 && Math.abs(cosine) < scatter ? -1 : 0;
      for (let k = 0; weight && k < 9; k++)
        matrix[k] += weight * normals[3 * i + (k % 3)] * normals[3 * i + Math.floor(k / 3)];
    }
    const { values, vectors } = symmetricEigen3(matrix);
    if (values[0] - values[1] > 3 && Math.abs(dot(vectors[0], direction)) > 0.95) direction = vectors[0];
  }
  return direction;
}

/** An end's normal, the line that two walls share, or the axis of the cone that three leaning walls lie on. */
function guessesOf({ normals }: Facets): Vec3[] {
  const random = seededRandom(1);
  const pick = (): Vec3 => vec3At(normals, random.below(normals.length / 3));
  const guesses = Array.from({ length: 40 }, (): Vec3[] => {
    const [a, b, c] = [pick(), pick(), pick()];
    return [a, cross(a, b), cross(subtract(b, a), subtract(c, a)), cross(add(b, a), subtract(c, a))];
  });
  return guesses
    .flat()
    .filter((guess) => length(guess) > 0.3)
    .map(normalise);
}

/** Distinct directions along which the points may have been extruded, the best by `merit` first. */
export function findDirections(facets: Facets, merit: (judged: Direction) => number, wanted: number): Direction[] {
  if (facetCount(facets) < 10) return [];
  const [few, more] = [fewFacets(facets, 400), fewFacets(facets, 4000)];
  const byMerit = (a: Direction, b: Direction): number => merit(b) - merit(a);
  const found: Direction[] = [];
  const isNew = (direction: Vec3): boolean => found.every((other) => Math.abs(dot(other.direction, direction)) < 0.97);
  for (const guess of guessesOf(few)
    .map((direction) => judgeDirection(few, direction))
    .sort(byMerit)) {
    if (found.length > wanted + 1) break;
    if (!isNew(guess.direction)) continue;
    const direction = polishDirection(more, guess.direction, guess.lean);
    if (isNew(direction)) found.push(judgeDirection(more, direction));
  }
  return found.sort(byMerit).slice(0, wanted);
}
