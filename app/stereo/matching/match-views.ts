import type { PointCloud } from '../../geometry/cloud.ts';
import { clamp } from '../../geometry/statistics.ts';
import type { KernelMemory } from '../../kernels/kernel.ts';
import { partOf } from '../../parallel/job.ts';
import type { Task } from '../../parallel/task.ts';
import type { ReconstructContext } from '../../scan/reconstruction.ts';
import type { Camera } from '../../scan/rig.ts';
import type { Geometry } from '../poses/geometry.ts';
import { boxSums } from '../raster.ts';
import { runAll } from '../run-all.ts';
import { neighbourPairs } from '../select-frames.ts';
import type { View } from '../views.ts';
import type { WorkingSpace } from '../working-space.ts';
import {
  allocateDepthMap,
  CELL_STRIDE,
  cloudOfCells,
  type DepthMap,
  measureDepths,
  type PosedView,
  pointOfCell,
  projectionOf,
} from './depth-map.ts';
import { planNormalPair } from './normal-images.ts';

/** A shorter baseline gives too little depth, so the view after next is taken instead. */
const LEAST_STEP = 4;
/** A depth map is checked against this many on each side. */
const WITNESSES = 3;
/** Two depths agree within this many deviations of the two together. */
const AGREEMENT = 2.5;
const PREVIEW_STRIDE = 7;
const STAGE = 'Matching';

interface PairInput {
  map: DepthMap;
  camera: Camera;
  left: PosedView;
  right: PosedView;
  space: WorkingSpace;
}

export const matchPair: Task<PairInput, void> = {
  name: 'stereo.matchPair',
  run: ({ map, camera, left, right, space }) => measureDepths(map, camera, left, right, space),
};

/** Gives a weight to each cell that `needed` of the other maps put in the same place. */
export function confirmCells(map: DepthMap, others: DepthMap[], needed: number): void {
  const { cells } = map;
  const projections = others.map((other) => Float64Array.from(projectionOf(other)));
  for (let at = 0; at < cells.length; at += CELL_STRIDE) {
    if (cells[at] === 0) continue;
    const [x, y, z] = pointOfCell(map, at / CELL_STRIDE);
    const footprint = cells[at] / map.pair.focal;
    let agreeing = 0;
    for (let k = 0; k < others.length && agreeing < needed; k++) {
      const m = projections[k];
      const other = others[k];
      const depth = m[8] * x + m[9] * y + m[10] * z + m[11];
      const column = Math.round((m[0] * x + m[1] * y + m[2] * z + m[3]) / depth);
      const row = Math.round((m[4] * x + m[5] * y + m[6] * z + m[7]) / depth);
      if (column < 0 || row < 0 || column >= other.width || row >= other.height) continue;
      const there = CELL_STRIDE * (row * other.width + column);
      const apart = (other.cells[there] - depth) * other.cells[there + 2];
      const variance = cells[at + 3] ** 2 + other.cells[there + 3] ** 2 + 0.1 * footprint ** 2;
      if (other.cells[there] > 0 && apart * apart < AGREEMENT ** 2 * variance) agreeing++;
    }
    if (agreeing >= needed) cells[at + 1] = cells[at + 2] / (1 + (cells[at + 3] / footprint) ** 2);
  }
}

/** Lowers the weight of cells with few confirmed neighbours: chance agreements come alone. */
function thinSpeckles({ cells, width, height }: DepthMap): void {
  const confirmed = new Float32Array(width * height);
  for (let cell = 0; cell < confirmed.length; cell++) if (cells[CELL_STRIDE * cell + 1] > 0) confirmed[cell] = 1;
  const counts = boxSums(confirmed, { width, height }, 3);
  for (let cell = 0; cell < counts.length; cell++)
    cells[CELL_STRIDE * cell + 1] *= clamp((counts[cell] - 14) / 20, 0, 1);
}

export const confirmPair: Task<
  PairInput & { others: DepthMap[]; needed: number; watched: boolean },
  PointCloud | undefined
> = {
  name: 'stereo.confirmPair',
  run({ map, others, needed, watched, camera, left, space }) {
    confirmCells(map, others, needed);
    thinSpeckles(map);
    const shown = (cell: number): boolean => cell % PREVIEW_STRIDE === 0 && map.cells[CELL_STRIDE * cell + 1] > 0;
    return watched ? cloudOfCells(map, camera, left, space.bottom, shown) : undefined;
  },
};

/** A depth map for each pair of neighbouring views, in which only what other pairs confirm has weight. */
export async function matchViews(
  views: View[],
  { camera, poses, angles, space }: Geometry,
  memory: KernelMemory,
  context: ReconstructContext,
): Promise<DepthMap[]> {
  const posed = (i: number): PosedView => ({ pose: poses[i], detail: views[i].detail, pixels: views[i].pixels });
  const pairs = neighbourPairs(angles, LEAST_STEP).map(([left, right]) => {
    const map = allocateDepthMap(memory, planNormalPair(camera, poses[left], poses[right], views[left].box, space));
    return { map, camera, left: posed(left), right: posed(right), space };
  });
  const maps = pairs.map((pair) => pair.map);
  const needed = maps.length < 16 ? 1 : 2;
  const witnessesOf = (i: number): number[] => {
    const near = Array.from({ length: 2 * WITNESSES }, (_, k) => i + (k % 2 ? -1 : 1) * (1 + (k >> 1)));
    return [...new Set(near.map((k) => (k + WITNESSES * maps.length) % maps.length))].filter((k) => k !== i);
  };
  await runAll(partOf(context, 0, 0.9), STAGE, matchPair, pairs);
  const watched = context.preview !== undefined;
  const checks = pairs.map((pair, i) => ({ ...pair, others: witnessesOf(i).map((k) => maps[k]), needed, watched }));
  await runAll(partOf(context, 0.9, 1), STAGE, confirmPair, checks, (part) => part && context.preview?.(part));
  return maps;
}
