import { create } from 'zustand';
import { type EditedCloud, scatter } from '../../app/editing/edited-cloud.ts';
import type { Search } from '../../app/editing/find-points.ts';
import type { Edit, Step } from '../../app/editing/history.ts';
import { type Combination, combineMasks, countMask, type Mask, maskWhere } from '../../app/editing/mask.ts';
import { standUpright } from '../../app/editing/placement.ts';
import { gather } from '../../app/geometry/cloud.ts';
import { runInWorker } from '../fitting/run-in-worker.ts';
import { runActivity, toast, type Watching } from '../station/activity.ts';
import { edit, useProject } from './project.ts';

export type ToolId = 'box' | 'lasso' | 'near' | 'crop' | 'cut' | 'strays' | 'turntable' | 'frame';

export const SEARCHING = 'Cleaning';

/** One tool is in hand at a time. `outcome` is what it did to reach a step of the history. */
export const useTool = create<{ tool?: ToolId; outcome?: { step?: Step; text: string } }>(() => ({}));

export const takeTool = (tool: ToolId | undefined): void => useTool.setState({ tool, outcome: undefined });

export interface ToolProps {
  edited: EditedCloud;
}

export const countPoints = (count: number): string =>
  `${count.toLocaleString('en')} ${count === 1 ? 'point' : 'points'}`;

/** Those of the masked points that are still in the cloud. */
export const keptOf = (edited: EditedCloud, mask: Mask): Mask => combineMasks(mask, edited.removed, 'subtract');

export function select(edited: EditedCloud, label: string, mask: Mask, how: Combination = 'replace'): void {
  edit({ label, select: combineMasks(edited.selected, mask, how) });
}

export const selectAll = (edited: EditedCloud, all: boolean): void =>
  select(edited, all ? 'Select all' : 'Clear the selection', new Uint8Array(edited.selected.length).fill(Number(all)));

export const unselected = ({ selected }: EditedCloud): Mask => maskWhere(selected.length, (i) => selected[i] === 0);

/** Removes points and says how many, since they may be too few or too scattered to see. */
export function remove(edited: EditedCloud, change: Edit & { remove: Mask }): void {
  const count = countMask(keptOf(edited, change.remove));
  edit({ ...change, label: `${change.label} (${countPoints(count)})` });
  if (count === edited.kept.length) return;
  const text = count > 0 ? `Removed ${countPoints(count)}.` : 'There was nothing to remove.';
  useTool.setState({ outcome: { step: useProject.getState().project?.edited.step, text } });
}

/** Runs work on the kept points. Its result is dropped if the cloud was edited meanwhile. */
async function search<Found>(
  edited: EditedCloud,
  work: (positions: Float64Array, watcher: Watching) => Promise<Found>,
): Promise<Found | undefined> {
  const found = await runActivity(SEARCHING, (watcher) =>
    work(gather(edited.cloud.positions, 3, edited.kept), watcher),
  );
  const now = useProject.getState().project?.edited;
  if (now === edited) return found;
  if (found && now) toast('The cloud was edited during the search. Run it again.');
  return undefined;
}

const overAll = (edited: EditedCloud, mask: Mask): Mask =>
  scatter(mask, edited.kept, new Uint8Array(edited.removed.length));

export async function findPoints(edited: EditedCloud, wanted: Search): Promise<Mask | undefined> {
  const mask = await search(edited, (positions, watcher) =>
    runInWorker('find', { positions, search: wanted }, watcher),
  );
  return mask && overAll(edited, mask);
}

export async function removeTurntable(edited: EditedCloud, upright: boolean): Promise<void> {
  const found = await search(edited, (positions, watcher) => runInWorker('turntable', positions, watcher));
  if (!found) return;
  const move = upright ? standUpright(found.plane.normal, found.foot) : undefined;
  remove(edited, { label: 'Remove the turntable', remove: overAll(edited, found.mask), floor: found.plane, move });
}
