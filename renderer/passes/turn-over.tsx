import { Eye, Rotate3d } from 'lucide-react';
import { type ReactElement, useState } from 'react';
import { planSchema, USUAL_STEPS } from '../../app/devices/settings.ts';
import { fitOf } from '../fitting/model.ts';
import { showError, useBusy } from '../station/activity.ts';
import { call } from '../station/station.ts';
import { useDevices } from '../steps/connect/devices.ts';
import { isVirtual } from '../steps/scan/scan-form.ts';
import type { OpenProject } from '../tools/project.ts';
import { Button } from '../ui/button.tsx';
import { Dialog } from '../ui/dialog.tsx';
import { Notice } from '../ui/notice.tsx';
import { setLayer } from '../viewport/display.ts';
import { showAll } from '../viewport/shared-stage.ts';
import { scanSecondPass } from './merge.ts';

const LEAST_UNSEEN = 0.02;

function showUnseen(): void {
  setLayer('inferred', true);
  showAll('bottom');
}

function TurnDialog({ project, onClose }: { project: OpenProject; onClose(): void }): ReactElement {
  const virtual = useDevices(({ settings }) => settings !== undefined && isVirtual(settings));
  const scan = async (): Promise<void> => {
    onClose();
    // A scan that was captured elsewhere has no plan of its own.
    const usual = { plan: planSchema.parse({ mode: 'photos', steps: USUAL_STEPS.photos }) };
    const { plan } = await call('capture.progress', { id: project.id }).catch(() => usual);
    await scanSecondPass(project, plan);
  };
  const start = (
    <Button tone="primary" onClick={() => scan().catch(showError)}>
      Scan the second pass
    </Button>
  );
  return (
    <Dialog title="Turn it over" onClose={onClose} actions={start}>
      <p>
        {virtual
          ? 'The virtual rig lays the object on its side.'
          : 'Lay the object on its side, near the middle of the disk, and wedge it so that it cannot roll.'}
      </p>
      <p className="muted">
        Turnstone scans it as before, aligns the two passes and fits the whole as a new scan. Both passes are kept.
      </p>
    </Dialog>
  );
}

/** After a turntable scan: how much was not seen, and the offer of another pass. */
export function TurnOver({ project }: { project: OpenProject }): ReactElement | undefined {
  const [asking, setAsking] = useState(false);
  const busy = useBusy();
  const unseen = 1 - (fitOf(project)?.report.measurements.measuredShare ?? 1);
  if (!project.stored.onDisk || unseen < LEAST_UNSEEN) return undefined;
  return (
    <Notice title={`${Math.round(100 * unseen)} % of the surface was not seen`}>
      <p>The model is inferred there. A second pass measures it.</p>
      <div className="row wrap">
        <Button icon={Rotate3d} disabled={busy} onClick={() => setAsking(true)}>
          Turn it over
        </Button>
        <Button icon={Eye} onClick={showUnseen}>
          See where
        </Button>
      </div>
      {asking && <TurnDialog project={project} onClose={() => setAsking(false)} />}
    </Notice>
  );
}
