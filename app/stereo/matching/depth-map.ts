import type { PointCloud } from '../../geometry/cloud.ts';
import type { Rigid } from '../../geometry/rigid.ts';
import { addScaled, dot, scale, type Vec3, vec3At } from '../../geometry/vec3.ts';
import type { KernelMemory } from '../../kernels/kernel.ts';
import type { Camera } from '../../scan/rig.ts';
import type { Size } from '../raster.ts';
import type { ViewImages } from '../views.ts';
import type { WorkingSpace } from '../working-space.ts';
import { MATCH_STRIDE, matchRows } from './match-rows.ts';
import {
  depthOf,
  drawNormalImage,
  type NormalPair,
  rightWindowOf,
  sourcePixels,
  triangulate,
} from './normal-images.ts';

/** Per cell: depth (0 for none), weight in the fusion, cosine of the slant, deviation along the normal in mm. */
export const CELL_STRIDE = 4;
const LEAST_CORRELATION = 0.6;
const MOST_DEVIATION = 0.35;
/** No match is better than this, in pixels: a window is not flat, and the poses are not perfect. */
const LEAST_DEVIATION = 0.08;
const LEAST_FACING = 0.25;

/** The surface as one pair sees it, with a cell for each 2 × 2 pixels of the left normal image. */
export interface DepthMap extends Size {
  pair: NormalPair;
  cells: Float32Array;
}

export interface PosedView extends Pick<ViewImages, 'detail' | 'pixels'> {
  pose: Rigid;
}

export function allocateDepthMap(memory: KernelMemory, pair: NormalPair): DepthMap {
  const [width, height] = [pair.window.width / 2, pair.window.height / 2];
  return { pair, width, height, cells: memory.allocate(Float32Array, CELL_STRIDE * width * height) };
}

const cellX = (map: DepthMap, cell: number): number => map.pair.window.left + 2 * (cell % map.width) + 0.5;
const cellY = (map: DepthMap, cell: number): number => map.pair.window.top + 2 * Math.floor(cell / map.width) + 0.5;

export const pointOfCell = (map: DepthMap, cell: number): Vec3 =>
  triangulate(map.pair, cellX(map, cell), cellY(map, cell), map.cells[CELL_STRIDE * cell]);

/** Three rows of four that take a point of the object frame to (column · depth, row · depth, depth). */
export function projectionOf({ pair }: DepthMap): number[] {
  const [across, down, ahead] = [0, 1, 2].map((row) => vec3At(pair.normalFromObject, row));
  const rows = [
    addScaled(scale(across, pair.focal / 2), ahead, -(pair.window.left + 0.5) / 2),
    addScaled(scale(down, pair.focal / 2), ahead, -(pair.window.top + 0.5) / 2),
    ahead,
  ];
  return rows.flatMap((row) => [...row, -dot(row, pair.leftEye)]);
}

/** Matches a pair and triangulates it into `map`, keeping what lies in the working space and off the disk. */
export function measureDepths(
  map: DepthMap,
  camera: Camera,
  left: PosedView,
  right: PosedView,
  space: WorkingSpace,
): void {
  const { pair, cells } = map;
  const { data } = matchRows(
    drawNormalImage(pair, camera, left.pose, left.detail, pair.window),
    drawNormalImage(pair, camera, right.pose, right.detail, rightWindowOf(pair)),
  );
  for (let cell = 0, at = 0; at < data.length; cell++, at += MATCH_STRIDE) {
    if (data[at + 4] < LEAST_CORRELATION || data[at + 3] > MOST_DEVIATION) continue;
    const disparity = pair.mostDisparity - data[at];
    const depth = depthOf(pair, disparity);
    // The slopes of the shift give the tangent plane: its normal is (f · slopeX, f · slopeY, -the plane's disparity at 0).
    const central = disparity + data[at + 1] * cellX(map, cell) + data[at + 2] * cellY(map, cell);
    const facing = disparity / Math.sqrt(pair.focal ** 2 * (data[at + 1] ** 2 + data[at + 2] ** 2) + central ** 2);
    const [x, y, z] = triangulate(pair, cellX(map, cell), cellY(map, cell), depth);
    const aboveFloor = z > space.bottom - (2 * depth) / disparity;
    if (facing < LEAST_FACING || !aboveFloor || x * x + y * y > space.radius ** 2) continue;
    cells[CELL_STRIDE * cell] = depth;
    cells[CELL_STRIDE * cell + 2] = Math.min(1, facing);
    cells[CELL_STRIDE * cell + 3] = (Math.sqrt(data[at + 3] ** 2 + LEAST_DEVIATION ** 2) * facing * depth) / disparity;
  }
}

/** The coloured points of those cells that `keep` accepts, leaving out the disk. */
export function cloudOfCells(
  map: DepthMap,
  camera: Camera,
  left: PosedView,
  floor: number,
  keep: (cell: number) => boolean,
): PointCloud {
  const positions: number[] = [];
  const colours: number[] = [];
  const sourceOf = sourcePixels(map.pair, camera, left.pose);
  for (let cell = 0; cell < map.width * map.height; cell++) {
    if (map.cells[CELL_STRIDE * cell] === 0 || !keep(cell)) continue;
    const point = pointOfCell(map, cell);
    if (point[2] < floor + 3 * map.cells[CELL_STRIDE * cell + 3]) continue;
    const [x, y] = sourceOf(cellX(map, cell), cellY(map, cell));
    const pixel = 4 * (Math.round(y) * camera.width + Math.round(x));
    positions.push(...point);
    colours.push(left.pixels[pixel], left.pixels[pixel + 1], left.pixels[pixel + 2]);
  }
  return { positions: Float64Array.from(positions), colours: Uint8Array.from(colours) };
}
