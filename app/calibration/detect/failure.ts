import { sampleIndices } from '../../geometry/random.ts';
import { median, quantile } from '../../geometry/statistics.ts';
import type { Pixel } from '../../scan/camera.ts';
import type { Board } from '../../scan/scan.ts';
import { fitHomography, mapThrough } from '../homography.ts';
import { cornersIn, type Grid } from './grid.ts';
import { blur, type Raster, sample } from './raster.ts';
import { refineCorner, tooBlurred } from './refine-corner.ts';

export interface Failure {
  cause: 'dark' | 'glare' | 'blurred' | 'cut-off' | 'wrong-count' | 'covered' | 'absent';
  /** The cause and what to do. */
  message: string;
}

const MESSAGES = {
  dark: 'The picture is too dark. Add light, or lengthen the exposure.',
  glare: 'Glare hides part of the board. Tilt it away from the lamp, or shorten the exposure.',
  blurred: 'The board is blurred. Hold it still, and check the focus.',
  'cut-off': 'The board is cut off. Move it until all its squares are in the picture.',
  covered: 'Part of the board is hidden. Keep fingers and shadows off the squares, and face it to the camera.',
  absent: 'No chessboard is in view. Face the board to the camera.',
};
const DARK_LEVEL = 40;
const SATURATED = 245;
/** A grid smaller than this may be chance. */
const LEAST_CORNERS = 9;

export const failureOf = (cause: keyof typeof MESSAGES): Failure => ({ cause, message: MESSAGES[cause] });

const levelsOf = ({ data }: Raster): number[] => Array.from(sampleIndices(data.length, 5000), (at) => data[at]);

function isBlurred(raster: Raster, levels: number[]): boolean {
  const { width, data } = blur(raster);
  const slopes = Array.from(sampleIndices(data.length - width, 20_000), (at) =>
    (at + 1) % width === 0 ? 0 : Math.hypot(data[at + 1] - data[at], data[at + width] - data[at]),
  );
  const contrast = quantile(levels, 0.98) - quantile(levels, 0.02);
  return contrast > DARK_LEVEL && quantile(slopes, 0.998) < 0.07 * contrast;
}

function judgePicture(raster: Raster): Failure {
  const levels = levelsOf(raster);
  if (quantile(levels, 0.9) < DARK_LEVEL) return failureOf('dark');
  if (quantile(levels, 0.7) >= SATURATED) return failureOf('glare');
  return failureOf(isBlurred(raster, levels) ? 'blurred' : 'absent');
}

function hasSoftCorners(raster: Raster, grid: Grid): boolean {
  const saddles = cornersIn(grid);
  const side = median(saddles.slice(1).map(({ x, y }, i) => Math.hypot(x - saddles[i].x, y - saddles[i].y)));
  return tooBlurred(
    saddles.flatMap(({ x, y }) => refineCorner(raster, [x, y], Math.min(12, side / 2)) ?? []),
    side,
  );
}

/** Where the corners that the grid lacks would be: in its holes, and in the lines around it if it is too small. */
function missingCorners(grid: Grid, board: Board): { holes: Pixel[]; around: Pixel[] } {
  const found = grid.flatMap((row, j) => row.flatMap((saddle, i) => (saddle ? [{ i, j, saddle }] : [])));
  const homography = fitHomography(
    found.map(({ i, j }) => [i, j]),
    found.map(({ saddle }) => [saddle.x, saddle.y]),
  );
  const [columns, rows] = [grid[0].length, grid.length];
  const [fewer, more] = [Math.min(board.columns, board.rows), Math.max(board.columns, board.rows)];
  const moreColumns = columns < (rows > fewer ? fewer : more) ? 1 : 0;
  const moreRows = rows < (columns > fewer ? fewer : more) ? 1 : 0;
  const [holes, around]: Pixel[][] = [[], []];
  for (let j = -moreRows; j < rows + moreRows; j++) {
    for (let i = -moreColumns; i < columns + moreColumns; i++) {
      const inside = i >= 0 && j >= 0 && i < columns && j < rows;
      if (!grid[j]?.[i]) (inside ? holes : around).push(mapThrough(homography, [i, j]));
    }
  }
  return { holes, around };
}

/** Why a picture shows no whole board, judged from the largest piece of one that it does show. */
export function explainFailure(raster: Raster, grid: Grid | undefined, board: Board): Failure {
  if (!grid || cornersIn(grid).length < LEAST_CORNERS) return judgePicture(raster);
  const { holes, around } = missingCorners(grid, board);
  const missing = [...holes, ...around];
  const usual = median(cornersIn(grid).map(({ x, y }) => sample(raster, x, y)));
  const outside = ([x, y]: Pixel): boolean => Math.min(x, y, raster.width - 1 - x, raster.height - 1 - y) < 4;
  // A corner is mid-grey, and so is the edge between the outer squares and the margin.
  const washedOut = (pixel: Pixel): boolean => !outside(pixel) && sample(raster, ...pixel) > (usual + 3 * 255) / 4;
  if (holes.some(washedOut) || around.filter(washedOut).length > around.length / 4) return failureOf('glare');
  if (missing.some(outside)) return failureOf('cut-off');
  if (quantile(levelsOf(raster), 0.9) < DARK_LEVEL) return failureOf('dark');
  if (hasSoftCorners(raster, grid)) return failureOf('blurred');
  if (holes.length > 0) return failureOf('covered');
  const [fewer, more] = [grid.length, grid[0].length].sort((a, b) => a - b);
  return {
    cause: 'wrong-count',
    message: `The board shows ${more} × ${fewer} inner corners, not ${board.columns} × ${board.rows}. Count the corners where four squares meet, and check that none is hidden.`,
  };
}
