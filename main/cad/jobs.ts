import type { Feature } from '../../app/fitting/features/feature.ts';
import type { Unit } from '../../app/geometry/units.ts';
import type { Reference } from '../../app/metrology/reference.ts';
import type { Face } from '../../app/nurbs/types.ts';
import type { AnyJob, Job } from '../../app/parallel/job.ts';
import { type ExportOptions, type ExportSubject, exportModel, solidKernel } from './export-model.ts';
import { readReference } from './read-reference.ts';

export const exportJob: Job<{ subject: ExportSubject; fileName: string; options: ExportOptions }, Uint8Array> = {
  name: 'cad.export',
  run({ subject, fileName, options }, context) {
    context.progress('Writing', 0);
    return exportModel(subject, fileName, options);
  },
};

export const combineJob: Job<Feature[], Face[]> = {
  name: 'cad.combine',
  run: (features) => solidKernel.combine(features),
};

export const referenceJob: Job<{ bytes: Uint8Array; fileName: string; unit?: Unit }, Reference> = {
  name: 'cad.readReference',
  run({ bytes, fileName, unit }, context) {
    context.progress('Reading', 0);
    return readReference(bytes, fileName, unit);
  },
};

export const cadJobs: AnyJob[] = [exportJob, combineJob, referenceJob];
