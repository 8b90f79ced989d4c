import type { NetworkPlan } from '../../app/fitting/coons/network.ts';
import type { PatchOutlines } from '../../app/fitting/coons/remeasure.ts';
import { runActivity } from '../station/activity.ts';
import { addLivePart, closeScan, useSession } from '../station/session.ts';
import { call } from '../station/station.ts';
import { showDeviceError } from '../steps/connect/devices.ts';
import { SCANNING } from '../steps/scan/capture.ts';
import { setLayer } from '../viewport/display.ts';
import { showOverlay } from '../viewport/overlays.ts';

function showPatches(outlines: PatchOutlines | undefined): void {
  showOverlay('patches', outlines && { lines: outlines.lines, tone: 'accent', size: 1.5, onTop: true });
  showOverlay('patches to split', outlines && { lines: outlines.over, tone: 'warning', size: 2, onTop: true });
}

/** The live Coons scan: shows the patches subdividing, then opens the scan with the model that was measured. */
export async function measureRelief(name: string, plan: Partial<NetworkPlan>): Promise<void> {
  closeScan();
  await runActivity(
    SCANNING,
    async (watcher) => {
      const { id, model, toleranceMm } = await call(
        'capture.remeasure',
        { name, plan },
        {
          ...watcher,
          onPreview(preview) {
            if ('cloud' in preview) addLivePart(preview.cloud);
            if ('outlines' in preview) showPatches(preview.outlines);
          },
        },
      );
      const [scan, stored] = await Promise.all([call('library.open', { id }), call('library.cloud', { id })]);
      setLayer('curves', true);
      useSession.setState({
        scan,
        stored,
        liveParts: [],
        page: 'model',
        fitWanted: { method: 'coons', base: model, toleranceMm },
      });
    },
    showDeviceError,
  );
  showPatches(undefined);
}
