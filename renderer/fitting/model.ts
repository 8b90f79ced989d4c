import { create } from 'zustand';
import type { StoredFit } from '../../app/contract/project.ts';
import { scatter } from '../../app/editing/edited-cloud.ts';
import { fingerprintOf } from '../../app/editing/history.ts';
import { combineMasks, indicesOf, unpackMask } from '../../app/editing/mask.ts';
import { placePoint, samePlacement } from '../../app/editing/placement.ts';
import { messageOf } from '../../app/errors.ts';
import type { FitRequest } from '../../app/fitting/fit-cloud.ts';
import { countOf, gather, selectPoints } from '../../app/geometry/cloud.ts';
import type { Vec3 } from '../../app/geometry/vec3.ts';
import { summaryOf } from '../../app/scan/summary.ts';
import { runActivity, showError } from '../station/activity.ts';
import { useSession } from '../station/session.ts';
import { call } from '../station/station.ts';
import { type OpenProject, useProject } from '../tools/project.ts';
import type { DisplayMesh } from '../viewport/engine/display-mesh.ts';
import type { Prepared } from './jobs.ts';
import { runInWorker } from './run-in-worker.ts';

/** A model, ready to be drawn and measured. */
export interface OpenModel extends Prepared {
  fit: StoredFit;
  /** The points of the cloud that `distances` belong to. */
  indices: Uint32Array;
  /** Per point of the whole cloud; NaN for the others. */
  pointDistances: Float32Array;
}

export const OPENING = 'Opening the model';

interface Run {
  preview?: DisplayMesh;
  error?: string;
  running: boolean;
}

/** Runs are by scan: a fit goes on, and is saved, while the next specimen is scanned. */
const useModels = create<{ prepared?: OpenModel; runs: Map<string, Run> }>(() => ({ runs: new Map() }));

const setRun = (id: string, run: Run): void => useModels.setState(({ runs }) => ({ runs: new Map(runs).set(id, run) }));

/** A model belongs to the frame that it was fitted in, and is put aside while the cloud is in another. */
export const fitOf = (project: OpenProject | undefined): StoredFit | undefined =>
  project?.fit && samePlacement(project.fit.placement, project.edited.step.placement) ? project.fit : undefined;

/** Whether the points are no longer those that the model was fitted to. */
export const isOutdated = ({ fit, stored, edited }: OpenProject): boolean =>
  fit !== undefined && (fit.revision !== stored.revision || fit.fingerprint !== fingerprintOf(edited.step));

export function useModel(): OpenModel | undefined {
  const fit = useProject(({ project }) => fitOf(project));
  return useModels(({ prepared }) => (prepared?.fit === fit ? prepared : undefined));
}

export function useFitRun(): Run | undefined {
  const id = useProject(({ project }) => project?.id);
  return useModels(({ runs }) => (id === undefined ? undefined : runs.get(id)));
}

export const spread = (distances: Float32Array, indices: Uint32Array, count: number): Float32Array =>
  scatter(distances, indices, new Float32Array(count).fill(NaN));

function hold(
  project: OpenProject,
  fit: StoredFit,
  indices: Uint32Array,
  { shown, distances, deviation }: Prepared,
): void {
  const pointDistances = spread(distances, indices, countOf(project.edited.cloud));
  useModels.setState({ prepared: { fit, indices, shown, distances, deviation, pointDistances } });
}

/** The operator's settings, with the picked points brought from the original cloud's frame into the present one. */
export function requestOf({ settings, edited }: OpenProject): FitRequest {
  const { method, toleranceMm, control, methods } = settings;
  const place = (point: Vec3): Vec3 => placePoint(edited.step.placement, point);
  const given = Object.entries(methods[method] ?? {})
    .filter(([, value]) => value !== undefined)
    .map(([key, value]) => [
      key,
      Array.isArray(value) && Array.isArray(value[0]) ? (value as Vec3[]).map(place) : value,
    ]);
  return { method, toleranceMm, control, settings: Object.fromEntries(given) };
}

/** Fits the open scan's cloud, or its selection if there is one, then shows and saves the model. */
export async function fitOpenScan(request: FitRequest): Promise<void> {
  const { project } = useProject.getState();
  if (!project || useModels.getState().runs.get(project.id)?.running) return;
  const { id, stored, edited } = project;
  const { step } = edited;
  const only = step.selected || undefined;
  const indices = pointsOf(project, only);
  let error: string | undefined;
  setRun(id, { running: true });
  await runActivity(
    `Fitting ${id}`,
    async (watcher) => {
      const known = { floor: step.floor, noiseMm: stored.report?.uncertaintyMm };
      const input = { cloud: selectPoints(edited.cloud, indices), request: { ...known, ...request } };
      const onPreview = (preview: DisplayMesh): void => setRun(id, { running: true, preview });
      const result = await runInWorker('fit', input, { ...watcher, onPreview });
      const { model, report, thumbnail } = result;
      const { revision } = stored;
      const { method = 'auto', toleranceMm, control, settings } = request;
      const fit: StoredFit = {
        model,
        report,
        request: { method, toleranceMm, control, settings },
        revision,
        placement: step.placement,
        fingerprint: fingerprintOf(step),
        selection: only,
      };
      await call('project.save', { id, fit })
        .then(() => call('library.describe', { id, summary: summaryOf(report), thumbnail }))
        .catch(showError);
      const now = useProject.getState().project;
      if (now?.id !== id || now.stored.revision !== revision) return;
      hold(now, fit, indices, result);
      useProject.setState({ project: { ...now, fit, problems: [] } });
    },
    (thrown) => {
      error = messageOf(thrown);
      if (useProject.getState().project?.id !== id || useSession.getState().page !== 'model')
        showError(`${id}: ${error}`);
    },
  );
  setRun(id, { running: false, error });
}

/** The points that are kept, within a packed selection if one is given. */
function pointsOf({ edited }: OpenProject, selection: string | undefined): Uint32Array {
  if (!selection) return edited.kept;
  const chosen = indicesOf(combineMasks(unpackMask(selection, edited.removed.length), edited.removed, 'subtract'));
  return chosen.length > 0 ? chosen : edited.kept;
}

/** Tessellates a reopened model and measures the points against it again. */
export async function prepareModel(project: OpenProject, fit: StoredFit): Promise<void> {
  const indices = pointsOf(project, fit.revision === project.stored.revision ? fit.selection : undefined);
  const positions = gather(project.edited.cloud.positions, 3, indices);
  const prepared = await runActivity(OPENING, (watcher) =>
    runInWorker('prepare', { model: fit.model, positions }, watcher),
  );
  if (prepared && useProject.getState().project?.fit === fit) hold(project, fit, indices, prepared);
}

useProject.subscribe(({ project }, before) => {
  if (!project) return useModels.setState({ prepared: undefined });
  const fit = fitOf(project);
  const { fitWanted } = useSession.getState();
  if (fitWanted) {
    useSession.setState({ fitWanted: false });
    void fitOpenScan(fitWanted === true ? requestOf(project) : fitWanted);
  }
  if (fit && fit !== fitOf(before.project) && fit !== useModels.getState().prepared?.fit)
    void prepareModel(project, fit);
});
