import type { remeasureCalls } from '../../app/contract/remeasure.ts';
import type { Handlers, Station } from '../station/service.ts';
import { captureRelief } from './capture-relief.ts';

export function remeasureService({ devices, library, emit }: Station): Handlers<typeof remeasureCalls> {
  return {
    async 'capture.remeasure'({ name, plan }, { signal, onProgress, onPreview }) {
      let id = '';
      const makeFolder = async (): Promise<string> => {
        const made = await library.create(name);
        id = made.id;
        onPreview({ id });
        return made.folder;
      };
      const settings = await devices.settings();
      const { model } = await devices
        .use('Scanning', signal, (scanner) =>
          captureRelief(scanner, plan, {
            settings,
            makeFolder,
            progress: (stage, fraction) => onProgress({ stage, fraction }),
            preview: (cloud) => onPreview({ cloud }),
            onPass: (outlines) => onPreview({ outlines }),
          }),
        )
        .finally(() => emit('library.changed', null));
      return { id, model, toleranceMm: plan.toleranceMm };
    },
  };
}
