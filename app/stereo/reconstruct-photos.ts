import { InputError } from '../errors.ts';
import { KernelMemory } from '../kernels/kernel.ts';
import { partOf } from '../parallel/job.ts';
import type { ReconstructContext, Reconstruction, ReconstructOptions } from '../scan/reconstruction.ts';
import { cameraFromObject } from '../scan/rig.ts';
import type { ScanSource } from '../scan/scan.ts';
import { loadViews } from './load-views.ts';
import { matchViews } from './matching/match-views.ts';
import { selectPhotos } from './select-frames.ts';
import { buildSurface } from './surface/build-surface.ts';
import { cameraOfRegion } from './views.ts';
import { workingSpaceOf } from './working-space.ts';

export async function reconstructPhotos(
  source: ScanSource,
  _options: ReconstructOptions,
  context: ReconstructContext,
): Promise<Reconstruction> {
  const memory = new KernelMemory();
  const disk = source.rig?.disk;
  if (!source.rig || !disk) throw new InputError('rig.json has no disk. Calibrate the rig.');
  const { survey, views } = await loadViews(source, selectPhotos(source.scan), memory, partOf(context, 0, 0.25));
  const camera = cameraOfRegion(source.rig.camera, survey);
  const angles = views.map((view) => view.angle);
  const space = workingSpaceOf(
    camera,
    disk,
    views.map((view) => view.box),
    disk.radius,
    true,
  );
  const geometry = { camera, angles, poses: angles.map((angle) => cameraFromObject(disk, angle)), space };
  const maps = await matchViews(views, geometry, memory, partOf(context, 0.25, 0.55));
  const { cloud, ...figures } = await buildSurface(views, geometry, maps, memory, partOf(context, 0.55, 1));
  const summary = `The points are good to about ${figures.deviation.toFixed(2)} mm.`;
  return { cloud, quality: { grade: 'good', summary, advice: [] }, notes: [], figures };
}
