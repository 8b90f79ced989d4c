import { ArrowRight, Plug } from 'lucide-react';
import type { ReactElement } from 'react';
import type { Connection, DeviceStatus } from '../../../app/contract/devices.ts';
import { OnStage } from '../../shell/stage.tsx';
import { runActivity, showError } from '../../station/activity.ts';
import { goTo, newScan } from '../../station/session.ts';
import { call } from '../../station/station.ts';
import { Button } from '../../ui/button.tsx';
import { Notice } from '../../ui/notice.tsx';
import { Section, StepPanel } from '../../ui/panel.tsx';
import { BoardFields, MotorFold, VirtualFold } from './board-fields.tsx';
import { CameraFields } from './camera-fields.tsx';
import { showDeviceError, useDevices } from './devices.ts';
import { FaultNotice } from './fault-notice.tsx';
import { JogPad } from './jog-pad.tsx';
import { LiveView } from './live-view.tsx';
import { SensorFields } from './sensor-fields.tsx';
import { useWebcam } from './webcam.ts';

const CALIBRATIONS = {
  none: 'It is not calibrated yet.',
  factory: 'It has its factory calibration.',
  saved: 'It is calibrated.',
};

const connect = (): Promise<unknown> =>
  runActivity('Connecting', (watcher) => call('devices.connect', {}, watcher), showDeviceError);

function lockNote(locked: string[]): string {
  if (locked.length === 0) return 'This webcam lets nothing be locked. It will do; keep the light steady.';
  return `Locked: ${locked.join(', ')}.`;
}

function Connected({
  connection,
  calibration,
}: {
  connection: Connection;
  calibration: DeviceStatus['calibration'];
}): ReactElement {
  const { firmware, camera, sensor, notes } = connection;
  const { locked } = useWebcam();
  return (
    <Notice tone="good" title={`Connected to ${firmware}`}>
      {[
        camera ? `${camera}. ${CALIBRATIONS[calibration]}` : `${sensor}.`,
        ...(locked ? [lockNote(locked)] : []),
        ...notes,
      ].map((line) => (
        <p key={line}>{line}</p>
      ))}
    </Notice>
  );
}

function Footer({ status: { connection, activity, calibration } }: { status: DeviceStatus }): ReactElement {
  if (!connection) {
    return (
      <Button tone="primary" icon={Plug} disabled={activity !== undefined} onClick={connect}>
        Connect
      </Button>
    );
  }
  const ready = calibration !== 'none' || !connection.camera;
  return (
    <>
      <Button
        tone="primary"
        icon={ArrowRight}
        onClick={ready && !activity ? newScan : () => goTo(ready ? 'scan' : 'calibrate')}
      >
        {ready ? 'Go on to Scan' : 'Go on to Calibrate'}
      </Button>
      <Button tone="quiet" onClick={() => call('devices.disconnect', {}).catch(showError)}>
        Disconnect
      </Button>
    </>
  );
}

export function ConnectStep(): ReactElement | null {
  const { status, settings } = useDevices();
  if (!status || !settings) return null;
  const { connection, activity, calibration } = status;
  const withCamera = settings.layout === 'camera';
  return (
    <StepPanel
      title="Connect"
      lead="Choose your scanner, or try everything on the virtual rig."
      footer={<Footer status={status} />}
    >
      <FaultNotice />
      <fieldset className="stack plain-group" disabled={activity !== undefined}>
        <BoardFields settings={settings} />
        {withCamera ? <CameraFields settings={settings} /> : <SensorFields settings={settings} />}
      </fieldset>
      {connection && <Connected connection={connection} calibration={calibration} />}
      <fieldset className="stack plain-group" disabled={activity !== undefined}>
        {connection && (
          <Section title="Try it">
            <JogPad layout={settings.layout} connection={connection} />
          </Section>
        )}
        {settings.driver !== 'virtual' && <MotorFold settings={settings} />}
        {withCamera && settings.camera.kind === 'virtual' && <VirtualFold settings={settings} />}
      </fieldset>
      <OnStage cover>
        <LiveView />
      </OnStage>
    </StepPanel>
  );
}
