import { subSurface } from './edit-surface.ts';
import { breaksOf, type Interval } from './knots.ts';
import { topologyOf } from './topology.ts';
import type { Face } from './types.ts';

/** CAD kernels mesh a face in more than linear time, and can take minutes over one with more knot cells than this. */
const MOST_CELLS = 1200;
const TILE_SPANS = 16;

/** Cut at knots where there are enough of them. */
function rangesOf(breaks: number[], pieces: number): Interval[] {
  const spans = breaks.length - 1;
  const cut = (k: number): number =>
    spans >= pieces ? breaks[Math.round((k * spans) / pieces)] : breaks[0] + (k * (breaks[spans] - breaks[0])) / pieces;
  return Array.from({ length: pieces }, (_, k) => [cut(k), cut(k + 1)]);
}

/**
 * The same shape as faces that CAD takes well. A large net becomes tiles. A face that closes on itself all round
 * becomes halves: alone it has no edge but its seam, and STEP would bound it by a vertex, which importers often lose.
 */
export function cutForCad(face: Face): Face[] {
  if (face.loops) return [face];
  const { surface } = face;
  const breaks = [breaksOf(surface.knotsU, surface.degreeU), breaksOf(surface.knotsV, surface.degreeV)];
  const large = (breaks[0].length - 1) * (breaks[1].length - 1) > MOST_CELLS;
  const ends = topologyOf(surface);
  const around = ends.findIndex(({ closed }, k) => closed && (ends[1 - k].closed || ends[1 - k].poles.every(Boolean)));
  if (!large && around < 0) return [face];
  const [alongU, alongV] = breaks.map((own, k) =>
    rangesOf(own, Math.max(k === around ? 2 : 1, large ? Math.ceil((own.length - 1) / TILE_SPANS) : 1)),
  );
  return alongU.flatMap((rangeU) => alongV.map((rangeV) => ({ surface: subSurface(surface, rangeU, rangeV) })));
}
