import { create } from 'zustand';
import type { CaptureEnd, CapturePreview, Position } from '../../../app/contract/devices.ts';
import type { MeasuringLine } from '../../../app/devices/line-probe.ts';
import type { Plan } from '../../../app/devices/settings.ts';
import type { Watcher } from '../../../app/parallel/job.ts';
import { runActivity, showError, useActivities } from '../../station/activity.ts';
import { addLivePart, closeScan, goTo, reconstruct, useSession } from '../../station/session.ts';
import { call } from '../../station/station.ts';
import { showDeviceError } from '../connect/devices.ts';

export const SCANNING = 'Scanning';

/** `lost` is a resumption that waits to be told where the disk is. */
export const useCapture = create<{ lost?: CaptureEnd; pausing: boolean }>(() => ({ pausing: false }));

/** Earlier scans may still be fitted while the next is captured. */
export const useBusyBesidesFits = (): boolean =>
  useActivities(({ activities }) => activities.some(({ title }) => !title.startsWith('Fitting ')));

async function openEntry(id: string): Promise<void> {
  useSession.setState({ scan: await call('library.open', { id }) });
}

/** A sensor's cloud is measured; a camera's is yet to be reconstructed, which needs a scale. */
async function goOnToModel(id: string): Promise<void> {
  const { scan } = useSession.getState();
  if (scan?.kind === 'cloud') {
    const stored = await call('library.cloud', { id });
    useSession.setState({ stored, liveParts: [], fitWanted: true, page: 'model' });
  } else if (scan?.hasRig) await reconstruct(id);
}

async function runCapture(
  send: (watcher: Watcher<CapturePreview>) => Promise<CaptureEnd>,
  knownId?: string,
): Promise<void> {
  let id = knownId;
  const onPreview = (preview: CapturePreview): void => {
    if ('cloud' in preview) addLivePart(preview.cloud);
    else id = preview.id;
  };
  useCapture.setState({ lost: undefined, pausing: false });
  goTo('scan');
  const outcome = await runActivity(
    SCANNING,
    (watcher) =>
      // However it ends, what was kept is shown, ready to be resumed.
      send({ ...watcher, onPreview }).finally(() => id && openEntry(id)),
    showDeviceError,
  );
  if (outcome?.end === 'lost') useCapture.setState({ lost: outcome });
  if (outcome?.end === 'finished') await goOnToModel(outcome.id).catch(showError);
}

export function startScan(name: string, plan: Plan): Promise<void> {
  closeScan();
  return runCapture((watcher) => call('capture.start', { name, plan }, watcher));
}

export function measureLines(name: string, lines: MeasuringLine[]): Promise<void> {
  closeScan();
  return runCapture((watcher) => call('capture.lines', { name, lines }, watcher));
}

export function resumeScan(id: string, position?: Position): Promise<void> {
  // A sensor scan sends its whole cloud again.
  if (useSession.getState().scan?.kind === 'cloud') useSession.setState({ liveParts: [] });
  return runCapture((watcher) => call('capture.resume', { id, position }, watcher), id);
}

export function pauseScan(): void {
  useCapture.setState({ pausing: true });
  call('capture.pause', {}).catch(showError);
}
