import { useEffect, useMemo, useState } from 'react';
import { create } from 'zustand';
import { InputError, messageOf } from '../../../app/errors.ts';
import { REFERENCE_EXTENSIONS } from '../../../app/formats/export-formats.ts';
import { countOf, gather } from '../../../app/geometry/cloud.ts';
import type { Unit } from '../../../app/geometry/units.ts';
import { LIMITS } from '../../../app/limits.ts';
import type { Reference } from '../../../app/metrology/reference.ts';
import type { Compared } from '../../fitting/compare-jobs.ts';
import { spread } from '../../fitting/model.ts';
import { runInWorker } from '../../fitting/run-in-worker.ts';
import { runActivity } from '../../station/activity.ts';
import { pickFiles } from '../../station/files.ts';
import { call } from '../../station/station.ts';
import type { OpenProject } from '../../tools/project.ts';
import { useDisplay } from '../../viewport/display.ts';
import { useOverlay } from '../../viewport/overlays.ts';

export interface ReferenceFile {
  file: File;
  unit: Unit;
  reference: Reference;
}

/** It outlasts the open scan, so that one part after another is held against the same file. */
export const useReference = create<{ imported?: ReferenceFile; fromFile: boolean; bestFit: boolean }>(() => ({
  fromFile: false,
  bestFit: false,
}));

export async function readReference(file: File, unit: Unit): Promise<void> {
  await runActivity(`Reading ${file.name}`, async (watcher) => {
    if (file.size > LIMITS.fileBytes)
      throw new InputError(`${file.name} is larger than the limit of ${LIMITS.fileBytes / 1e9} GB.`);
    const bytes = new Uint8Array(await file.arrayBuffer());
    const reference = await call('cad.readReference', { fileName: file.name, bytes, unit }, watcher);
    useReference.setState({ imported: { file, unit, reference }, fromFile: true });
  });
}

export async function chooseReference(): Promise<void> {
  const [file] = await pickFiles({ extensions: REFERENCE_EXTENSIONS });
  if (file) await readReference(file, 'mm');
}

export interface Outcome {
  result?: Compared;
  /** Why there is none. With neither, it is still being worked out. */
  failure?: string;
}

/** Compares the kept points with a reference whenever either changes, and shows the result in the viewport. */
export function useComparison(
  { edited: { cloud, kept } }: OpenProject,
  reference: Reference | undefined,
  bestFit: boolean,
): Outcome {
  const [outcome, setOutcome] = useState<Outcome>({});
  useEffect(() => {
    if (!reference) return;
    const outdated = new AbortController();
    let failure = 'The comparison was cancelled.';
    const input = { positions: gather(cloud.positions, 3, kept), reference, bestFit };
    void runActivity(
      'Comparing',
      ({ signal, onProgress }) =>
        runInWorker('compare', input, { signal: AbortSignal.any([signal, outdated.signal]), onProgress }),
      (error) => {
        failure = messageOf(error);
      },
    ).then((result) => {
      if (outdated.signal.aborted) return;
      setOutcome(result ? { result } : { failure });
      const comparison = result && {
        pointDistances: spread(result.distances, kept, countOf(cloud)),
        deviation: result.deviation,
      };
      useDisplay.setState({ comparison });
    });
    return () => {
      outdated.abort();
      setOutcome({});
      useDisplay.setState({ comparison: undefined });
    };
  }, [cloud, kept, reference, bestFit]);
  const mesh = outcome.result?.mesh;
  useOverlay(useMemo(() => mesh && { mesh, tone: 'neutral', behind: true }, [mesh]));
  return outcome;
}
