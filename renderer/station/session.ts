import { create } from 'zustand';
import type { ScanEntry, StoredCloud } from '../../app/contract/library.ts';
import type { FitRequest } from '../../app/fitting/fit-cloud.ts';
import type { PointCloud } from '../../app/geometry/cloud.ts';
import type { ReconstructOptions } from '../../app/scan/reconstruction.ts';
import { runActivity } from './activity.ts';
import { call } from './station.ts';

export type StepId = 'connect' | 'calibrate' | 'scan' | 'model' | 'review';
export type Page = 'library' | StepId;

export interface Session {
  page: Page;
  /** The open scan. */
  scan?: ScanEntry;
  /** Its cloud as stored, never edited. */
  stored?: StoredCloud;
  /** The parts of a cloud that is still growing, in the object frame. While there are any, they are what is shown. */
  liveParts: PointCloud[];
  /** The cloud has just been made, and is to be fitted with no further press: by this request, or else by the settings. */
  fitWanted: boolean | FitRequest;
}

export const useSession = create<Session>(() => ({ page: 'library', liveParts: [], fitWanted: false }));

export const goTo = (page: Page): void => useSession.setState({ page });

export const addLivePart = (part: PointCloud): void =>
  useSession.setState(({ liveParts }) => ({ liveParts: [...liveParts, part] }));

export const closeScan = (): void =>
  useSession.setState({ scan: undefined, stored: undefined, liveParts: [], fitWanted: false });

/** Opens a scan of the library at the step that it has reached. */
export async function openScan(id: string, fitIf?: (stored: StoredCloud) => boolean): Promise<void> {
  await runActivity(`Opening ${id}`, async (watcher) => {
    const scan = await call('library.open', { id }, watcher);
    if (scan.problem && !scan.hasCloud) throw new Error(scan.problem);
    const stored = scan.hasCloud ? await call('library.cloud', { id }, watcher) : undefined;
    const page = stored && !scan.unfinished ? (scan.summary ? 'review' : 'model') : 'scan';
    useSession.setState({ scan, stored, page, liveParts: [], fitWanted: (stored && fitIf?.(stored)) === true });
  });
}

/** Makes a scan's cloud, opens it and asks for its model. False if that failed or was cancelled. */
export async function reconstruct(
  id: string,
  options: ReconstructOptions = {},
  onError?: (error: unknown) => void,
): Promise<boolean> {
  let first = true;
  const onPreview = (part: PointCloud): void => {
    // The rough cloud from the capture gives way to the real one.
    if (first) useSession.setState({ liveParts: [] });
    first = false;
    addLivePart(part);
  };
  const done = await runActivity(
    'Reconstructing',
    async (watcher) => {
      const stored = await call('scan.reconstruct', { id, ...options }, { ...watcher, onPreview });
      useSession.setState({
        scan: await call('library.open', { id }),
        stored,
        liveParts: [],
        fitWanted: true,
        page: 'model',
      });
      return true;
    },
    onError,
  );
  if (!done) useSession.setState({ liveParts: [] });
  return done === true;
}

export function newScan(): void {
  closeScan();
  goTo('scan');
}
