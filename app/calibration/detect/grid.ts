import type { Saddle } from './saddles.ts';

/** Corners by rows; a hole is a corner that was not found. */
export type Grid = (Saddle | undefined)[][];

type Point = Pick<Saddle, 'x' | 'y'>;

const STEPS = [
  [1, 0],
  [0, 1],
  [-1, 0],
  [0, -1],
];
const MOST_SEEDS = 150;
const EDGE_TOLERANCE = 0.35;
/** Of the distance between corners: how far one may be from where its neighbours put it. */
const REACH = 0.3;

const apart = (a: Point, b: Point): number => Math.hypot(a.x - b.x, a.y - b.y);

const runsToward = (from: Saddle, to: Point, edge: number): boolean =>
  Math.abs(Math.sin(Math.atan2(to.y - from.y, to.x - from.x) - edge)) < EDGE_TOLERANCE;

/** Neighbours share an edge and have their dark squares on opposite diagonals. */
function areNeighbours(a: Saddle, b: Saddle): boolean {
  const opposite = a.polarity[0] * b.polarity[0] + a.polarity[1] * b.polarity[1] < 0;
  const alike = Math.min(a.contrast, b.contrast) > 0.25 * Math.max(a.contrast, b.contrast);
  return (
    opposite &&
    alike &&
    a.edges.some((edge) => runsToward(a, b, edge)) &&
    b.edges.some((edge) => runsToward(b, a, edge))
  );
}

function nearest(saddles: Saddle[], to: Point, reach: number, accept: (saddle: Saddle) => boolean): Saddle | undefined {
  let found: Saddle | undefined;
  let least = reach;
  for (const saddle of saddles) {
    if (Math.abs(saddle.x - to.x) >= least || apart(saddle, to) >= least || !accept(saddle)) continue;
    [found, least] = [saddle, apart(saddle, to)];
  }
  return found;
}

/** A lattice that grows outward from one square. */
class Lattice {
  private readonly cells = new Map<string, { i: number; j: number; saddle: Saddle }>();
  readonly used = new Set<Saddle>();

  at(i: number, j: number): Saddle | undefined {
    return this.cells.get(`${i},${j}`)?.saddle;
  }

  put(i: number, j: number, saddle: Saddle): void {
    this.cells.set(`${i},${j}`, { i, j, saddle });
    this.used.add(saddle);
  }

  /** Cells added on the way are visited too. */
  grow(saddles: Saddle[]): void {
    for (const { i, j, saddle } of this.cells.values()) {
      for (const [di, dj] of STEPS) {
        const guess = this.at(i + di, j + dj) ? undefined : this.guess(i, j, di, dj, saddle);
        const accept = (other: Saddle): boolean => !this.used.has(other) && areNeighbours(saddle, other);
        const next = guess && nearest(saddles, guess, REACH * apart(guess, saddle), accept);
        if (next) this.put(i + di, j + dj, next);
      }
    }
  }

  toGrid(): Grid {
    const span = (values: number[]): number[] => {
      const first = Math.min(...values);
      return Array.from({ length: Math.max(...values) - first + 1 }, (_, k) => first + k);
    };
    const cells = [...this.cells.values()];
    const columns = span(cells.map(({ i }) => i));
    return span(cells.map(({ j }) => j)).map((j) => columns.map((i) => this.at(i, j)));
  }

  /** The next corner, from the same step on a line beside this one, or else from the step before. */
  private guess(i: number, j: number, di: number, dj: number, from: Saddle): Point | undefined {
    const pairs = [
      [this.at(i + dj, j + di), this.at(i + dj + di, j + di + dj)],
      [this.at(i - dj, j - di), this.at(i - dj + di, j - di + dj)],
      [this.at(i - di, j - dj), from],
    ];
    for (const [start, end] of pairs)
      if (start && end) return { x: from.x + end.x - start.x, y: from.y + end.y - start.y };
    return undefined;
  }
}

/** The second axis is clockwise from the first in the image, so that a board's z always points away. */
function latticeFrom(seed: Saddle, saddles: Saddle[]): Lattice | undefined {
  const [a, b] = seed.edges.map((edge) =>
    nearest(saddles, seed, Infinity, (other) => runsToward(seed, other, edge) && areNeighbours(seed, other)),
  );
  if (!a || !b || a === b) return undefined;
  const opposite = { x: a.x + b.x - seed.x, y: a.y + b.y - seed.y };
  const reach = REACH * Math.min(apart(a, seed), apart(b, seed));
  const fourth = nearest(saddles, opposite, reach, (other) => areNeighbours(a, other) && areNeighbours(b, other));
  if (!fourth) return undefined;
  const clockwise = (a.x - seed.x) * (b.y - seed.y) > (a.y - seed.y) * (b.x - seed.x);
  const lattice = new Lattice();
  for (const [k, saddle] of [seed, clockwise ? a : b, clockwise ? b : a, fourth].entries())
    lattice.put(k & 1, k >> 1, saddle);
  lattice.grow(saddles);
  return lattice;
}

/** The same corners, counted from the next corner of the board. */
export const quarterTurn = <T>(grid: T[][]): T[][] => grid[0].map((_, i) => grid.map((row) => row[i]).reverse());

export const cornersIn = (grid: Grid): Saddle[] => grid.flat().filter((saddle) => saddle !== undefined);

/** Drops thinly filled outer lines: chance corners where the board's edge meets the room. */
function trim(grid: Grid): Grid {
  let trimmed = grid;
  for (let side = 0; side < 8; side++) {
    const thin = trimmed.length > 2 && cornersIn([trimmed[0]]).length < 0.5 * trimmed[0].length;
    trimmed = quarterTurn(thin ? trimmed.slice(1) : trimmed);
  }
  return trimmed;
}

/** The largest lattice among the saddles. */
export function findGrid(saddles: Saddle[]): Grid | undefined {
  const visited = new Set<Saddle>();
  let best: Lattice | undefined;
  for (const seed of saddles.slice(0, MOST_SEEDS)) {
    const lattice = visited.has(seed) ? undefined : latticeFrom(seed, saddles);
    if (!lattice) continue;
    for (const saddle of lattice.used) visited.add(saddle);
    if (lattice.used.size > (best?.used.size ?? 0)) best = lattice;
  }
  return best && trim(best.toGrid());
}
