import { join } from 'node:path';
import type { cadCalls } from '../../app/contract/cad.ts';
import { EXPORT_FORMATS, exportFormatOf } from '../../app/formats/export-formats.ts';
import { type Rig, rigSchema } from '../../app/scan/rig.ts';
import { fillWithTetrahedra, findGmsh, NO_GMSH } from '../../native-bridge/gmsh/tetrahedra.ts';
import { readStoredIfThere } from '../files/read-stored.ts';
import type { Handlers, Station } from '../station/service.ts';
import { runJob } from '../workers/run-job.ts';
import { elementSize } from './elements.ts';
import { checkExportName } from './export-model.ts';
import { combineJob, exportJob, referenceJob } from './jobs.ts';

export function cadService({ library }: Station): Handlers<typeof cadCalls> {
  const rigOf = (scanId: string): Promise<Rig | undefined> =>
    readStoredIfThere(join(library.folderOf(scanId), 'rig.json'), rigSchema);

  return {
    'cad.formats': () =>
      EXPORT_FORMATS.map((format) =>
        format.kind === 'elements' && !findGmsh() ? { ...format, unavailable: NO_GMSH } : format,
      ),

    async 'cad.export'({ fileName, options, scanId, ...given }, watcher) {
      checkExportName(fileName);
      const { id } = exportFormatOf(fileName);
      const subject = { ...given, rig: id === 'html' && scanId ? await rigOf(scanId) : undefined };
      if (id !== 'msh' && id !== 'inp') return runJob(exportJob, { subject, fileName, options }, watcher);
      // Gmsh is started from here, as a job that is cancelled could neither stop it nor clear up after it.
      const elementMm = elementSize(subject, options.elementMm);
      const step = await runJob(exportJob, { subject, fileName: 'model.step', options }, watcher);
      watcher.onProgress({ stage: 'Filling with tetrahedra', fraction: 0.3 });
      return fillWithTetrahedra(step, id, elementMm, watcher.signal);
    },

    'cad.combine': ({ features }, watcher) => runJob(combineJob, features, watcher),
    'cad.readReference': (file, watcher) => runJob(referenceJob, file, watcher),
  };
}
