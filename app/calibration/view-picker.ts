import type { Pixel } from '../scan/camera.ts';
import { type Coverage, coverageOf } from './coverage.ts';
import type { Sighting } from './detect/find-board.ts';
import type { Size } from './observe.ts';

/** What the operator sees while showing the board to the camera. */
export interface LiveSighting {
  size: Size;
  corners?: Pixel[];
  state: 'kept' | 'waiting' | 'lost';
  /** What to do next. */
  hint: string;
  views: number;
  coverage: Coverage;
  /** The picture that was looked at, from a camera that has no video. */
  picture?: Uint8Array;
}

export const WANTED_VIEWS = 10;
const MOST_VIEWS = 20;
const WANTED_COVERAGE = 0.65;
/** Shares of the picture's longer side. */
const STILL = 0.005;
const NEW_PLACE = 0.02;

/** The greatest distance between two views' corners, whichever end they were numbered from. */
function apart(a: Pixel[], b: Pixel[]): number {
  const from = (other: Pixel[]): number =>
    Math.max(...a.map(([u, v], i) => Math.hypot(u - other[i][0], v - other[i][1])));
  return Math.min(from(b), from(b.toReversed()));
}

function emptiestPart({ columns, rows, counts }: Coverage): string {
  const empty = [0, 0, 0, 0];
  for (const [cell, count] of counts.entries())
    empty[2 * Number(cell >= (columns * rows) / 2) + Number(cell % columns >= columns / 2)] += 1 / (1 + 4 * count);
  return ['top left', 'top right', 'bottom left', 'bottom right'][empty.indexOf(Math.max(...empty))];
}

/** Keeps the frames in which the board is still and somewhere new, so that both hands are free to hold it. */
export class ViewPicker {
  private readonly kept: Pixel[][] = [];
  private previous?: Pixel[];
  enough = false;

  /** `posed` frames were taken one at a time, and need no second frame to show that the board was still. */
  consider({ corners, failure }: Sighting, size: Size, posed: boolean): LiveSighting {
    const side = Math.max(size.width, size.height);
    const fresh = corners && this.kept.every((view) => apart(view, corners) > NEW_PLACE * side);
    const still = posed || (corners && this.previous && apart(corners, this.previous) < STILL * side);
    this.previous = corners;
    if (fresh && still) this.kept.push(corners);
    const views = this.kept.length;
    const coverage = coverageOf(this.kept, size);
    this.enough = views >= MOST_VIEWS || (views >= WANTED_VIEWS && coverage.share >= WANTED_COVERAGE);
    const common = { size, corners, views, coverage };
    if (failure) return { ...common, state: 'lost', hint: failure.message };
    if (fresh && !still) return { ...common, state: 'waiting', hint: 'Hold it still.' };
    const hint = `Move the board toward the ${emptiestPart(coverage)} of the picture, and tilt it another way.`;
    return { ...common, state: fresh ? 'kept' : 'waiting', hint };
  }
}
