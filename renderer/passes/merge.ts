import type { Plan } from '../../app/devices/settings.ts';
import { selectPoints } from '../../app/geometry/cloud.ts';
import type { Vec3 } from '../../app/geometry/vec3.ts';
import type { NamedCloud, RegisterOptions } from '../../app/registration/register-clouds.ts';
import { runActivity, toast } from '../station/activity.ts';
import { openScan, useSession } from '../station/session.ts';
import { call } from '../station/station.ts';
import { configure, useDevices } from '../steps/connect/devices.ts';
import { startScan } from '../steps/scan/capture.ts';
import { isVirtual } from '../steps/scan/scan-form.ts';
import { type OpenProject, useProject } from '../tools/project.ts';
import { pickPoints } from '../viewport/picking.ts';

interface Pass extends NamedCloud {
  onDisk: boolean;
}

export type Means = 'shape' | 'points' | 'spheres';

function passOf({ id, stored, edited }: OpenProject): Pass {
  const unmoved = edited.cloud.positions === stored.cloud.positions;
  return {
    name: id,
    cloud: selectPoints(edited.cloud, edited.kept),
    uncertaintyMm: stored.report?.uncertaintyMm,
    onDisk: stored.onDisk && unmoved,
  };
}

/** Opens the merged scan, and fits it unless the alignment is in doubt. */
async function merge(first: Pass, second: Pass, options: RegisterOptions = {}): Promise<void> {
  const name = `${first.name.replace(/ whole( \d+)?$/, '')} whole`;
  const clouds = [first, second].map(({ name, cloud, uncertaintyMm }) => ({ name, cloud, uncertaintyMm }));
  const id = await runActivity('Aligning', (watcher) =>
    call('scan.merge', { name, clouds, onDisk: first.onDisk, ...options }, watcher),
  );
  if (!id) return;
  await openScan(id, ({ report }) => report?.quality.grade !== 'poor');
  const quality = useSession.getState().stored?.report?.quality;
  if (quality?.grade === 'good') toast(quality.summary, 'good');
  else if (quality) toast([quality.summary, ...quality.advice].join(' '), 'error');
}

/** The first pass, while its second is being scanned. That may take a pause or a fault and a resumption. */
let waiting: { first: Pass; secondName: string } | undefined;

useSession.subscribe(({ fitWanted, scan, stored }) => {
  if (!waiting || !fitWanted || !stored || !scan?.id.startsWith(waiting.secondName)) return;
  const { first } = waiting;
  waiting = undefined;
  useSession.setState({ fitWanted: false });
  void merge(first, { name: scan.id, cloud: stored.cloud, uncertaintyMm: stored.report?.uncertaintyMm, onDisk: true });
});

/** Scans the object again as it now lies, then aligns the two passes and fits the whole. */
export async function scanSecondPass(project: OpenProject, plan: Plan): Promise<void> {
  const { settings } = useDevices.getState();
  const turnVirtual = settings && isVirtual(settings);
  waiting = { first: passOf(project), secondName: `${project.id.slice(0, 50)} turned` };
  if (turnVirtual) await configure({ virtual: { onSide: !settings.virtual.onSide } });
  await startScan(waiting.secondName, plan);
  if (turnVirtual && !useSession.getState().scan?.unfinished)
    await configure({ virtual: { onSide: settings.virtual.onSide } });
}

async function openProject(id: string): Promise<OpenProject | undefined> {
  await openScan(id);
  if (useSession.getState().scan?.id !== id) return undefined;
  return new Promise((resolve) => {
    const check = (): void => {
      const { project } = useProject.getState();
      if (project?.id !== id) return;
      stop();
      resolve(project);
    };
    const stop = useProject.subscribe(check);
    check();
  });
}

/** Merges another scan of the library, as it was cleaned, into a copy of the open one. */
export async function alignWith(
  project: OpenProject,
  otherId: string,
  means: Means,
  sphereDiameter?: number,
): Promise<void> {
  const first = passOf(project);
  const pick = async (prompt: string): Promise<Vec3[] | undefined> =>
    means === 'points' ? pickPoints({ prompt, least: 3 }) : [];
  const own = await pick(`Click three places, far apart, that ${otherId} shows too`);
  const other = own && (await openProject(otherId));
  const same = other && (await pick('Click the same three places, in the same order'));
  if (!own || !other || !same) return;
  const options = { shape: {}, points: { points: [own, same] }, spheres: { sphereDiameter } };
  await merge(first, passOf(other), options[means]);
}
