import { mean, median, robustSigma } from '../geometry/statistics.ts';
import type { Image } from '../image/image.ts';
import type { Peak } from '../laser/find-peaks.ts';
import type { Across, LaserColour } from '../laser/glow.ts';
import { colourAt } from '../laser/profile.ts';
import { pixelOf, traceStripe, withoutEchoes } from '../laser/trace-stripe.ts';
import type { Pixel } from '../scan/camera.ts';
import type { Board } from '../scan/scan.ts';
import { boardPoints } from './board.ts';
import { fitHomography, mapThrough } from './homography.ts';

export interface BoardStripe {
  colour: LaserColour;
  /** Each the mean of a short run of the stripe. */
  pixels: Pixel[];
}

const RUN = 8;
const LEAST_RUNS = 5;
/** Of a square: how far beyond the outer corners the board is sure to reach. */
const OVERHANG = 0.9;
/** Of the picture's longer side: the most that a lens bends a straight stripe. */
const MOST_BEND = 0.004;

/** Tells whether a pixel shows the board's squares. */
function boardMask(board: Board, corners: Pixel[]): (pixel: Pixel) => boolean {
  const inSquares = boardPoints({ ...board, square: 1 }).map(([x, y]): Pixel => [x, y]);
  const boardFromImage = fitHomography(corners, inSquares);
  return (pixel) => {
    const [x, y] = mapThrough(boardFromImage, pixel);
    return Math.min(x, y, board.columns - 1 - x, board.rows - 1 - y) > -OVERHANG;
  };
}

/** A stripe that lies half on a dark square seems to lie further into the light one. */
function onOneSquare(unlit: Image, peak: Peak, across: Across): boolean {
  const side = peak.width + 1;
  const levels = [-side, side].flatMap((aside) =>
    [-2, 2].map((along) => {
      const beside = pixelOf({ ...peak, centre: peak.centre + aside, line: peak.line + along }, across);
      return mean(colourAt(unlit, ...beside));
    }),
  );
  return Math.max(...levels) - Math.min(...levels) < 8 + 0.2 * Math.max(...levels);
}

/** The peaks near the line that most of them follow (Theil and Sen). */
function onOneLine(peaks: Peak[], bend: number): Peak[] {
  const sorted = peaks.toSorted((a, b) => a.line - b.line);
  const half = sorted.length >> 1;
  const slope = median(
    sorted
      .slice(0, half)
      .map((peak, i) => (sorted[i + half].centre - peak.centre) / (sorted[i + half].line - peak.line || 1)),
  );
  const offsets = sorted.map((peak) => peak.centre - slope * peak.line);
  const middle = median(offsets);
  const reach = Math.min(bend, 1 + 4 * robustSigma(offsets.map((offset) => offset - middle)));
  return sorted.filter((_, i) => Math.abs(offsets[i] - middle) < reach);
}

function inRuns(pixels: Pixel[]): Pixel[] {
  return Array.from({ length: Math.floor(pixels.length / RUN) }, (_, k) => {
    const run = pixels.slice(k * RUN, (k + 1) * RUN);
    return [mean(run.map(([u]) => u)), mean(run.map(([, v]) => v))];
  });
}

/** A laser's stripe on the board. Its colour, and which way it runs in the picture, are found too. */
export function findBoardStripe(lit: Image, unlit: Image, board: Board, corners: Pixel[]): BoardStripe | undefined {
  const isOnBoard = boardMask(board, corners);
  const trace = (colour: LaserColour, across: Across): Pixel[] => {
    const onBoard = traceStripe(lit, unlit, { colour, across })
      .map((segment) => segment.filter((peak) => isOnBoard(pixelOf(peak, across))))
      .filter((segment) => segment.length > 0);
    const peaks = withoutEchoes(onBoard).flatMap((segment) =>
      segment.filter((peak) => onOneSquare(unlit, peak, across)),
    );
    return onOneLine(peaks, MOST_BEND * Math.max(lit.width, lit.height)).map((peak) => pixelOf(peak, across));
  };
  const [byRows, byColumns] = [trace('red', 'rows'), trace('red', 'columns')];
  const [across, asRed] =
    byRows.length >= byColumns.length ? (['rows', byRows] as const) : (['columns', byColumns] as const);
  const redness = mean(asRed.map((pixel) => colourAt(lit, ...pixel)).map(([red, green]) => red - green));
  const colour = redness >= 0 ? 'red' : 'green';
  const pixels = inRuns(colour === 'red' ? asRed : trace(colour, across));
  return pixels.length >= LEAST_RUNS ? { colour, pixels } : undefined;
}
