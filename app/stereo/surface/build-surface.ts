import { mean } from '../../geometry/statistics.ts';
import type { KernelMemory } from '../../kernels/kernel.ts';
import { type JobContext, partOf } from '../../parallel/job.ts';
import type { DepthMap } from '../matching/depth-map.ts';
import type { Geometry } from '../poses/geometry.ts';
import type { View } from '../views.ts';
import { netOfVolume } from './net.ts';
import { refineSurface } from './refine-surface.ts';
import { describeScene, footprintOf } from './scene.ts';
import { cloudOfSurface, type SurfaceCloud } from './surface-cloud.ts';
import { fuseVolume } from './volume.ts';

/** A voxel is at least this many pixels wide, and larger if the object would cover more voxels than this in a view. */
const LEAST_VOXEL = 1.4;
/** Patches span eight pixels, so a finer net than this adds only time where the photos were reduced to begin with. */
const LEAST_VOXEL_REDUCED = 2;
const MOST_VOXELS_IN_VIEW = 18_000;

/** Fuses the depth maps and the masks into one surface, refines it on all views and returns its measured part. */
export async function buildSurface(
  views: View[],
  geometry: Geometry,
  maps: DepthMap[],
  reduced: boolean,
  memory: KernelMemory,
  context: JobContext,
): Promise<SurfaceCloud> {
  const scene = describeScene(memory, geometry, views, maps);
  const area = mean(views.map((view) => view.area));
  const voxel =
    footprintOf(geometry) *
    Math.max(reduced ? LEAST_VOXEL_REDUCED : LEAST_VOXEL, Math.sqrt(area / MOST_VOXELS_IN_VIEW));
  const { volume, supportAt } = await fuseVolume(scene, geometry.space, voxel, memory, partOf(context, 0, 0.2));
  const net = netOfVolume(volume, memory);
  const supports = await supportAt(net.positions);
  const backing = await refineSurface(net, supports, scene, views, geometry, memory, partOf(context, 0.25, 0.95));
  return cloudOfSurface(net, backing, views, geometry);
}
