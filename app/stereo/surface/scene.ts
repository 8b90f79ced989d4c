import { distance } from '../../geometry/vec3.ts';
import type { KernelMemory } from '../../kernels/kernel.ts';
import { type DepthMap, projectionOf } from '../matching/depth-map.ts';
import type { Geometry } from '../poses/geometry.ts';
import type { ViewImages } from '../views.ts';
import { eyeOf, middleOf } from '../working-space.ts';

export const VIEW_BYTES = 68;

/** The camera, the views and the depth maps as the multiview kernel reads them: addresses of tables, and counts. */
export interface Scene {
  memory: WebAssembly.Memory;
  camera: number;
  views: number;
  viewCount: number;
  maps: number;
  mapCount: number;
}

/** The size of a pixel at the object, in mm. */
export const footprintOf = ({ camera, poses, space }: Geometry): number =>
  distance(eyeOf(poses[0]), middleOf(space)) / camera.fx;

/** Each row is its numbers as f32, then the addresses of its arrays. */
function writeTable(memory: KernelMemory, rows: { numbers: number[]; arrays: ArrayBufferView[] }[]): number {
  const size = rows.reduce((sum, row) => sum + row.numbers.length + row.arrays.length, 0);
  const floats = memory.allocate(Float32Array, size);
  const addresses = new Uint32Array(floats.buffer, floats.byteOffset, size);
  let at = 0;
  for (const { numbers, arrays } of rows) {
    for (const value of numbers) floats[at++] = value;
    for (const array of arrays) addresses[at++] = array.byteOffset;
  }
  return floats.byteOffset;
}

export function describeScene(
  memory: KernelMemory,
  { camera, poses }: Pick<Geometry, 'camera' | 'poses'>,
  views: Pick<ViewImages, 'pixels' | 'clearance'>[],
  maps: DepthMap[],
): Scene {
  const { fx, fy, cx, cy, skew, distortion, width, height } = camera;
  const viewRows = poses.map((pose, i) => {
    const matrix = pose.translation.flatMap((shift, row) => [...pose.rotation.slice(3 * row, 3 * row + 3), shift]);
    return { numbers: [...matrix, ...eyeOf(pose)], arrays: [views[i].pixels, views[i].clearance] };
  });
  const mapRows = maps.map((map) => ({ numbers: [...projectionOf(map), map.width, map.height], arrays: [map.cells] }));
  return {
    memory: memory.memory,
    camera: writeTable(memory, [{ numbers: [fx, fy, cx, cy, skew, ...distortion, width, height], arrays: [] }]),
    views: writeTable(memory, viewRows),
    viewCount: views.length,
    maps: writeTable(memory, mapRows),
    mapCount: maps.length,
  };
}
