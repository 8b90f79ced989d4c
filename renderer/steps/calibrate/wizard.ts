import { create } from 'zustand';
import { USUAL_BOARD } from '../../../app/calibration/board.ts';
import { USUAL_DISK_RADIUS_MM } from '../../../app/calibration/rig-of.ts';
import type { LiveSighting } from '../../../app/calibration/view-picker.ts';
import type { Candidate } from '../../../app/contract/calibration.ts';
import { LASERS } from '../../../app/devices/settings.ts';
import { messageOf } from '../../../app/errors.ts';
import { isCalibrated } from '../../../app/laser/sheet.ts';
import type { Rig } from '../../../app/scan/rig.ts';
import { type Board, boardSchema } from '../../../app/scan/scan.ts';
import { runActivity, toast } from '../../station/activity.ts';
import { pickFiles } from '../../station/files.ts';
import { call } from '../../station/station.ts';
import { useDevices } from '../connect/devices.ts';

export const PAGES = { board: 'Board', lens: 'Lens', disk: 'Disk', result: 'Result' } as const;
export const TAKING_VIEWS = 'Taking views of the board';
export const MEASURING = 'Calibrating';

export interface Wizard {
  page: keyof typeof PAGES;
  /** As typed so far. */
  board: Partial<Board>;
  radius?: number;
  lasers: number[];
  keepLens: boolean;
  /** The calibration in use. */
  saved?: Rig;
  /** It was saved a moment ago, so the next thing is to scan. */
  justSaved: boolean;
  live?: LiveSighting;
  candidate?: Candidate;
  problem?: string;
}

export const useWizard = create<Wizard>(() => ({
  page: 'board',
  board: USUAL_BOARD,
  radius: USUAL_DISK_RADIUS_MM,
  lasers: LASERS,
  keepLens: false,
  justSaved: false,
}));

const { getState, setState } = useWizard;
let viewTaking: AbortController | undefined;

/** Undefined while a field is empty. */
export const wholeBoard = (board: Partial<Board>): Board | undefined => boardSchema.required().safeParse(board).data;

export const turnTo = (page: Wizard['page'], more: Partial<Wizard> = {}): void =>
  setState({ page, problem: undefined, justSaved: false, ...more });

/** A fault of the scanner has its own notice. */
function showProblem(error: unknown): void {
  if (messageOf(error) !== useDevices.getState().status?.fault) setState({ problem: messageOf(error) });
}

export async function loadCurrent(): Promise<void> {
  try {
    const { rig, board } = await call('calibration.current', {});
    const untouched = getState().board === USUAL_BOARD;
    setState({ saved: rig, ...(untouched && board && { board }) });
    if (untouched && rig?.disk)
      setState({ radius: rig.disk.radius, lasers: LASERS.filter((laser) => isCalibrated(rig.lasers[laser])) });
  } catch (error) {
    showProblem(error);
  }
}

export async function takeViews(): Promise<void> {
  const board = wholeBoard(getState().board);
  if (!board) return;
  turnTo('lens', { live: undefined, keepLens: false });
  viewTaking = new AbortController();
  const { signal } = viewTaking;
  await runActivity(
    TAKING_VIEWS,
    async (watcher) => {
      const onPreview = (live: LiveSighting): void => setState({ live });
      await call('calibration.takeViews', { board }, { signal: AbortSignal.any([signal, watcher.signal]), onPreview });
    },
    showProblem,
  );
}

export const stopTakingViews = (): void => viewTaking?.abort();

export async function measure(): Promise<void> {
  const { lasers, keepLens, radius = USUAL_DISK_RADIUS_MM } = getState();
  const board = wholeBoard(getState().board);
  if (!board) return;
  setState({ problem: undefined });
  const request = { board, lasers, radius, keepLens };
  const candidate = await runActivity(
    MEASURING,
    (watcher) => call('calibration.measure', request, watcher),
    showProblem,
  );
  if (candidate) turnTo('result', { candidate });
}

export async function importCalibration(): Promise<void> {
  const [file] = await pickFiles({ extensions: ['json'] });
  if (!file) return;
  const bytes = new Uint8Array(await file.arrayBuffer());
  await call('calibration.import', { name: file.name, bytes }).then(
    (candidate) => turnTo('result', { candidate }),
    showProblem,
  );
}

export async function saveCandidate(force: boolean): Promise<void> {
  try {
    await call('calibration.save', { force });
    await loadCurrent();
    turnTo('board', { candidate: undefined, justSaved: true });
    toast('The calibration is saved.', 'good');
  } catch (error) {
    showProblem(error);
  }
}
