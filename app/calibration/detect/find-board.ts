import { median } from '../../geometry/statistics.ts';
import type { Image } from '../../image/image.ts';
import type { Pixel } from '../../scan/camera.ts';
import type { Board } from '../../scan/scan.ts';
import { explainFailure, type Failure, failureOf } from './failure.ts';
import { cornersIn, findGrid, type Grid, quarterTurn } from './grid.ts';
import { halve, type Raster, rasterOf } from './raster.ts';
import { refineCorner, tooBlurred } from './refine-corner.ts';
import { findSaddles } from './saddles.ts';

/** `corners` go by rows, from the end of the board that is nearer the picture's top left. */
export type Sighting = { corners: Pixel[]; failure?: undefined } | { corners?: undefined; failure: Failure };

/** The search starts at the size nearest below this, where most boards have squares of 10 to 50 pixels. */
const FIRST_SIDE = 900;
const SMALLEST_SIDE = 150;
const LARGEST_SIDE = 2600;
const WIDEST_WINDOW = 16;

interface Level {
  raster: Raster;
  zoom: number;
}

function searchLevels(full: Raster): Level[] {
  const sideOf = ({ raster }: Level): number => Math.max(raster.width, raster.height);
  const levels: Level[] = [{ raster: full, zoom: 1 }];
  for (let last = levels[0]; sideOf(last) >= 2 * SMALLEST_SIDE; levels.push(last))
    last = { raster: halve(last.raster), zoom: 2 * last.zoom };
  const larger = levels.filter((level) => sideOf(level) > FIRST_SIDE && sideOf(level) <= LARGEST_SIDE);
  return [...levels.filter((level) => sideOf(level) <= FIRST_SIDE), ...larger.reverse()];
}

/** The grid as the board's rows and columns in the full picture, if it is the whole board. */
function asBoard(grid: Grid, zoom: number, { columns, rows }: Board): Pixel[] | undefined {
  const upright = grid.length === rows ? grid : quarterTurn(grid);
  const saddles = cornersIn(upright);
  if (upright.length !== rows || upright[0].length !== columns || saddles.length < columns * rows) return undefined;
  const corners = saddles.map(({ x, y }): Pixel => [zoom * (x + 0.5) - 0.5, zoom * (y + 0.5) - 0.5]);
  const [first, last] = [corners[0], corners[corners.length - 1]];
  return first[0] + first[1] <= last[0] + last[1] ? corners : corners.reverse();
}

/** The distance from a corner to the nearest edge that does not pass through it. */
function clearance(corners: Pixel[], index: number, columns: number): number {
  const [x, y] = corners[index];
  const [ax, ay] = corners[index % columns === 0 ? index + 1 : index - 1];
  const [bx, by] = corners[index < columns ? index + columns : index - columns];
  const area = Math.abs((ax - x) * (by - y) - (ay - y) * (bx - x));
  return area / Math.max(Math.hypot(ax - x, ay - y), Math.hypot(bx - x, by - y));
}

function refine(full: Raster, rough: Pixel[], columns: number): Sighting {
  const widest = WIDEST_WINDOW * Math.max(1, Math.max(full.width, full.height) / 2000);
  const sides = rough.map((_, index) => clearance(rough, index, columns));
  const refined = rough.flatMap((pixel, i) => refineCorner(full, pixel, Math.min(widest, 0.55 * sides[i])) ?? []);
  if (tooBlurred(refined, Math.min(median(sides), 3 * widest))) return { failure: failureOf('blurred') };
  return refined.length === rough.length
    ? { corners: refined.map(({ pixel }) => pixel) }
    : { failure: failureOf('covered') };
}

/** Finds a chessboard's inner corners to a fraction of a pixel, in any orientation, or says why it cannot. */
export function findBoard(image: Image, board: Board): Sighting {
  const full = rasterOf(image);
  const levels = searchLevels(full);
  let best: { raster: Raster; grid?: Grid; count: number } = { raster: levels[0].raster, count: 0 };
  let unrefined: Sighting | undefined;
  for (const { raster, zoom } of levels) {
    const grid = findGrid(findSaddles(raster));
    if (!grid) continue;
    const rough = asBoard(grid, zoom, board);
    const sighting = rough && refine(full, rough, board.columns);
    if (sighting?.corners) return sighting;
    unrefined ??= sighting;
    if (cornersIn(grid).length > best.count) best = { raster, grid, count: cornersIn(grid).length };
  }
  return unrefined ?? { failure: explainFailure(best.raster, best.grid, board) };
}
