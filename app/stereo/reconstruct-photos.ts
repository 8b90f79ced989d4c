import { InputError } from '../errors.ts';
import { countOf } from '../geometry/cloud.ts';
import { KernelMemory } from '../kernels/kernel.ts';
import { partOf } from '../parallel/job.ts';
import type { ReconstructContext, Reconstruction, ReconstructOptions } from '../scan/reconstruction.ts';
import type { ScanSource } from '../scan/scan.ts';
import { loadViews } from './load-views.ts';
import { matchViews } from './matching/match-views.ts';
import { findGeometry } from './poses/find-geometry.ts';
import { reportOn } from './report.ts';
import { photosOf, selectPhotos } from './select-frames.ts';
import { ASSUMED_LENGTH, standOnDisk } from './stand-on-disk.ts';
import { buildSurface } from './surface/build-surface.ts';
import { footprintOf } from './surface/scene.ts';

const LEAST_POINTS = 200;

/**
 * From turntable photos to a cloud of the object alone. The core is that of Dimas et al., section 2: normal images of
 * neighbouring views, differential matching and triangulation. Before it the poses are corrected from the photos;
 * after it the pairs are fused with the outlines into one surface, which is then refined on all views at once.
 */
export async function reconstructPhotos(
  source: ScanSource,
  { knownLength }: ReconstructOptions,
  context: ReconstructContext,
): Promise<Reconstruction> {
  const { scan, rig } = source;
  const memory = new KernelMemory();
  const { survey, views } = await loadViews(source, selectPhotos(scan), memory, partOf(context, 0, 0.22));
  const found = await findGeometry(views, survey, rig, memory.memory, partOf(context, 0.22, 0.33));
  // With no disk there is no scale yet, and parts of the cloud would be shown at the wrong size.
  const matching = partOf({ ...context, preview: rig?.disk && context.preview }, 0.35, 0.6);
  const maps = await matchViews(views, found.geometry, memory, matching);
  const surface = await buildSurface(
    views,
    found.geometry,
    maps,
    survey.reduction > 1,
    memory,
    partOf(context, 0.6, 1),
  );
  if (countOf(surface.cloud) < LEAST_POINTS) {
    throw new InputError(
      `No object could be measured in ${views[0].file} and the other photos. Check that it stands on the disk, ` +
        'in even light, and that rig.json is of this rig.',
    );
  }
  const { cloud, scale } = rig?.disk
    ? { cloud: surface.cloud, scale: 1 }
    : standOnDisk(surface.cloud, footprintOf(found.geometry), knownLength ?? ASSUMED_LENGTH);
  const scaledBy = rig?.disk ? 'rig' : knownLength ? 'length' : 'nothing';
  const photoCount = photosOf(scan).length;
  return { cloud, ...reportOn({ views, photoCount, reduction: survey.reduction, found, surface, scaledBy, scale }) };
}
