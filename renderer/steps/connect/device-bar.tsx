import './devices.css';
import { OctagonX } from 'lucide-react';
import { type ReactElement, useEffect } from 'react';
import type { DeviceStatus } from '../../../app/contract/devices.ts';
import { useShortcut } from '../../shell/shortcuts.ts';
import { showError } from '../../station/activity.ts';
import { goTo } from '../../station/session.ts';
import { call, useStationEvent } from '../../station/station.ts';
import { Button } from '../../ui/button.tsx';
import { NextSpecimen } from '../scan/next-specimen.tsx';
import { useDevices } from './devices.ts';
import { closeWebcam, openWebcam, supplyPicture } from './webcam.ts';

function stateOf(status: DeviceStatus | undefined): [style: string, text: string] {
  if (status?.activity) return ['busy', status.activity];
  if (status?.fault) return ['fault', 'Scanner fault'];
  if (!status?.connection) return ['', 'Not connected'];
  return ['ready', status.settings.driver === 'virtual' ? 'Virtual rig' : status.connection.firmware];
}

/** Keeps the webcam open while it is the connected camera, and answers the station's requests for its frames. */
function useWebcamSupply(status: DeviceStatus | undefined): void {
  const camera = status?.settings.camera;
  const deviceId = status?.connection?.camera && camera?.kind === 'webcam' ? camera.deviceId : undefined;
  useEffect(() => {
    if (deviceId === undefined) return;
    openWebcam(deviceId).catch(showError);
    return closeWebcam;
  }, [deviceId]);
  useStationEvent('devices.pictureWanted', ({ request }) => camera && supplyPicture(request, camera).catch(showError));
}

const stop = (): Promise<void> => call('devices.stop', {}).catch(showError);

/** In the top bar on every page: the connection's state, and Stop. */
export function DeviceBar(): ReactElement {
  const status = useDevices((devices) => devices.status);
  const [style, text] = stateOf(status);
  const lit = Boolean(status?.connection?.lasers.length);
  useWebcamSupply(status);
  useShortcut({ keys: 'Escape', label: 'Stop the scanner', group: 'Scanner', enabled: lit || style === 'busy' }, stop);
  return (
    <>
      <NextSpecimen />
      <span className={`badge poor laser-warning ${lit ? '' : 'dark'}`}>Laser on</span>
      <Button
        tone="quiet"
        className={`device-state ${style}`}
        title="Show the connection"
        onClick={() => goTo('connect')}
      >
        {text}
      </Button>
      <Button tone="danger" icon={OctagonX} title="Stop the motor and switch the lasers off (Esc)" onClick={stop}>
        Stop
      </Button>
    </>
  );
}
