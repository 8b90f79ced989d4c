import { create } from 'zustand';
import type { StoredCloud } from '../../app/contract/library.ts';
import { type Project, type ProjectSettings, type StoredFit, settingsSchema } from '../../app/contract/project.ts';
import { type EditedCloud, editedCloud } from '../../app/editing/edited-cloud.ts';
import { applyEdit, currentStep, type Edit, goToStep, type History, startHistory } from '../../app/editing/history.ts';
import { messageOf } from '../../app/errors.ts';
import { countOf } from '../../app/geometry/cloud.ts';
import type { DisplayUnit } from '../../app/metrology/readout.ts';
import { DISK_TOP } from '../../app/scan/reconstruction.ts';
import { showError } from '../station/activity.ts';
import { type Session, useSession } from '../station/session.ts';
import { call } from '../station/station.ts';

/** The open scan with all that the operator has done to it. Every change is saved as it is made. */
export interface OpenProject {
  id: string;
  stored: StoredCloud;
  history: History;
  edited: EditedCloud;
  settings: ProjectSettings;
  fit?: StoredFit;
  /** What could not be reopened, a sentence each. */
  problems: string[];
}

export const useProject = create<{ project?: OpenProject }>(() => ({}));

export const useUnit = (): DisplayUnit => useProject(({ project }) => project?.settings.unit ?? 'mm');

type Change = Partial<ProjectSettings>;

/** A new scan takes these from the one before, so that a series is measured alike. */
let carried: Change = {};

function carry({ unit, density, bandMm, requiredShare }: ProjectSettings): void {
  carried = { unit, density, bandMm, requiredShare };
}

async function open(id: string, stored: StoredCloud): Promise<void> {
  const saved = await call('project.load', { id }).catch((error): Project => ({ problems: [messageOf(error)] }));
  const session = useSession.getState();
  if (session.scan?.id !== id || session.stored !== stored) return;
  const { edits, fit, problems } = saved;
  const points = countOf(stored.cloud);
  const applies = edits?.revision === stored.revision && edits.history.points === points;
  if (edits && !applies && fit?.revision !== stored.revision)
    problems.push('The cloud has changed since it was cleaned, so those edits were not applied.');
  const history = applies ? edits.history : startHistory(points, stored.onDisk ? DISK_TOP : undefined);
  const settings = saved.settings ?? settingsSchema.parse(carried);
  const edited = editedCloud(stored.cloud, currentStep(history));
  useProject.setState({ project: { id, stored, history, edited, settings, fit, problems } });
}

function follow({ scan, stored }: Session, before: Session): void {
  if (scan?.id === before.scan?.id && stored === before.stored) return;
  useProject.setState({ project: undefined });
  if (scan && stored) open(scan.id, stored).catch(showError);
}

useSession.subscribe(follow);

function setHistory(project: OpenProject, history: History): void {
  if (history === project.history) return;
  const { id, stored } = project;
  const edited = editedCloud(stored.cloud, currentStep(history), project.edited);
  useProject.setState({ project: { ...project, history, edited } });
  call('project.save', { id, edits: { revision: stored.revision, history } }).catch(showError);
}

export function edit(change: Edit): void {
  const { project } = useProject.getState();
  try {
    if (project) setHistory(project, applyEdit(project.history, change));
  } catch (error) {
    showError(error);
  }
}

/** Undoes (negative) or redoes so many edits. */
export function travel(steps: number): void {
  const { project } = useProject.getState();
  if (project) setHistory(project, goToStep(project.history, project.history.current + steps));
}

export function changeSettings(change: Change | ((settings: ProjectSettings) => Change)): void {
  const { project } = useProject.getState();
  if (!project) return;
  const settings = { ...project.settings, ...(typeof change === 'function' ? change(project.settings) : change) };
  carry(settings);
  useProject.setState({ project: { ...project, settings } });
  call('project.save', { id: project.id, settings }).catch(showError);
}
