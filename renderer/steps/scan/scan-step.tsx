import { Pause, ScanLine } from 'lucide-react';
import { type ReactElement, useEffect, useState } from 'react';
import type { DeviceStatus } from '../../../app/contract/devices.ts';
import { useShortcut } from '../../shell/shortcuts.ts';
import { OnStage } from '../../shell/stage.tsx';
import { useActivities, useBusy } from '../../station/activity.ts';
import { goTo, useSession } from '../../station/session.ts';
import { Button } from '../../ui/button.tsx';
import { Notice } from '../../ui/notice.tsx';
import { Fold, StepPanel } from '../../ui/panel.tsx';
import type { FieldsProps } from '../connect/board-fields.tsx';
import { look, useDevices } from '../connect/devices.ts';
import { CableButton, FaultNotice } from '../connect/fault-notice.tsx';
import { LiveView } from '../connect/live-view.tsx';
import { pauseScan, SCANNING, useBusyBesidesFits, useCapture } from './capture.ts';
import { OpenScanPanel } from './open-scan-panel.tsx';
import { PlanFields } from './plan-fields.tsx';
import { scanNow, useScanForm } from './scan-form.ts';

const LEADS = {
  camera: 'Put the object in the middle of the disk and press Scan.',
  sensor: "Put the object on the disk, lower the sensor's spot to the disk's top, and press Scan.",
  stage: "Move the sensor's spot to the corner of the surface, within its range, and press Scan.",
};

function RunningPanel({ settings }: FieldsProps): ReactElement {
  const progress = useActivities(({ activities }) => activities.find(({ title }) => title === SCANNING)?.progress);
  const pausing = useCapture((capture) => capture.pausing);
  const byHand = settings.layout === 'camera' && settings.camera.kind === 'folder' && !settings.camera.onTimer;
  const footer = settings.layout !== 'stage' && (
    <Button tone="primary" icon={Pause} disabled={pausing || !progress} onClick={pauseScan}>
      {pausing ? 'Pausing' : 'Pause'}
    </Button>
  );
  return (
    <StepPanel
      title="Scan"
      lead="Keep the scanner and the light as they are. All that is captured is saved as it comes."
      footer={footer}
    >
      <div className="stack">
        <div className="row">
          <strong className="grow">{progress?.stage ?? 'Getting ready'}</strong>
          <span className="muted">{Math.round(100 * (progress?.fraction ?? 0))} %</span>
        </div>
        <progress value={progress?.fraction ?? 0} aria-label="Captured so far" />
      </div>
      {byHand && <Notice>Take a picture each time the disk stops or a laser switches.</Notice>}
      {settings.driver === 'virtual' && (
        <Fold title="Rehearse a fault">
          <CableButton />
        </Fold>
      )}
    </StepPanel>
  );
}

function NewScanPanel({
  status,
  settings,
  onReopen,
}: FieldsProps & { status: DeviceStatus; onReopen?(): void }): ReactElement {
  const method = useScanForm((form) => form.method);
  const busy = useBusyBesidesFits() || status.activity !== undefined;
  const uncalibrated = settings.layout === 'camera' && status.calibration === 'none';
  const ready = !busy && !(uncalibrated && method === 'laser');
  useShortcut({ keys: 'Enter', label: 'Scan', group: 'Scanner', enabled: ready }, scanNow);
  const footer = (
    <>
      <Button tone="primary" icon={ScanLine} disabled={!ready} onClick={scanNow}>
        Scan
      </Button>
      {onReopen && (
        <Button tone="quiet" disabled={busy} onClick={onReopen}>
          Reconstruct the open scan again
        </Button>
      )}
    </>
  );
  return (
    <StepPanel title="Scan" lead={LEADS[settings.layout]} footer={footer}>
      <FaultNotice />
      {uncalibrated && (
        <div className="stack">
          <Notice tone="fair" title="Not calibrated">
            <p>
              {method === 'laser'
                ? 'A laser scan needs a calibration.'
                : 'Photos can do without, if you measure one length of the object. They are more accurate with.'}
            </p>
          </Notice>
          <Button onClick={() => goTo('calibrate')}>Calibrate first</Button>
        </div>
      )}
      <fieldset className="stack plain-group" disabled={busy}>
        <PlanFields settings={settings} />
      </fieldset>
    </StepPanel>
  );
}

/** The camera fills the stage until there is a cloud to see, and then moves to a corner. */
function CameraOnStage(): ReactElement {
  const hasCloud = useSession(({ stored, liveParts }) => stored !== undefined || liveParts.length > 0);
  return (
    <OnStage cover={!hasCloud}>
      <LiveView inset={hasCloud} />
    </OnStage>
  );
}

/** The virtual rig needs nobody's leave to be connected, so its object is in sight at once. */
function useVirtualRigAtOnce(wanted: boolean): void {
  const asleep = useDevices(({ status }) => {
    const { settings, connection, fault } = status ?? {};
    return (
      settings?.driver === 'virtual' &&
      settings.layout === 'camera' &&
      settings.camera.kind === 'virtual' &&
      !connection &&
      !fault
    );
  });
  useEffect(() => {
    if (wanted && asleep) void look();
  }, [wanted, asleep]);
}

export function ScanStep(): ReactElement | null {
  const { status, settings } = useDevices();
  const scan = useSession((session) => session.scan);
  const running = useBusy(SCANNING);
  const [reopened, setReopened] = useState<string>();
  const pending = scan && (scan.unfinished || !scan.hasCloud || scan.id === reopened) ? scan : undefined;
  useVirtualRigAtOnce(!pending);
  if (!status || !settings) return null;
  return (
    <>
      {running && <RunningPanel settings={settings} />}
      {!running && pending && <OpenScanPanel key={pending.id} scan={pending} />}
      {!running && !pending && (
        <NewScanPanel
          status={status}
          settings={settings}
          onReopen={scan?.frames ? () => setReopened(scan.id) : undefined}
        />
      )}
      {(running || !pending || pending.unfinished) && <CameraOnStage />}
    </>
  );
}
