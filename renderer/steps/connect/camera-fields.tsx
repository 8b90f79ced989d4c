import { FolderOpen } from 'lucide-react';
import { type ReactElement, useEffect, useState } from 'react';
import { CAMERAS, type DeviceSettings } from '../../../app/devices/settings.ts';
import { showError } from '../../station/activity.ts';
import { call, useHost } from '../../station/station.ts';
import { Button } from '../../ui/button.tsx';
import { CheckField, type Choice, SelectField } from '../../ui/fields.tsx';
import type { FieldsProps } from './board-fields.tsx';
import { choicesOf, configure } from './devices.ts';
import { BaudField, PortField } from './port-field.tsx';
import { useWebcam } from './webcam.ts';

type Camera = DeviceSettings['camera'];

const ROTATIONS = { 0: 'Upright', 90: 'Turn right', 180: 'Upside down', 270: 'Turn left' };
const change = (camera: Partial<Camera>): Promise<void> => configure({ camera });

function WebcamFields({ deviceId, rotation }: Camera): ReactElement {
  const { stream } = useWebcam();
  const [found, setFound] = useState<Choice<string>[]>([]);
  // biome-ignore lint/correctness/useExhaustiveDependencies: a browser names its cameras only once one is open.
  useEffect(() => {
    const list = async (): Promise<void> => {
      const cameras = (await navigator.mediaDevices.enumerateDevices()).filter(
        ({ kind, label }) => kind === 'videoinput' && label,
      );
      setFound(cameras.map((camera) => ({ value: camera.deviceId, label: camera.label })));
    };
    void list();
    navigator.mediaDevices.addEventListener('devicechange', list);
    return () => navigator.mediaDevices.removeEventListener('devicechange', list);
  }, [stream]);
  const missing =
    deviceId && !found.some(({ value }) => value === deviceId) ? [{ value: deviceId, label: 'As last time' }] : [];
  return (
    <>
      <SelectField
        label="Webcam"
        value={deviceId}
        choices={[{ value: '', label: 'The first found' }, ...missing, ...found]}
        onChange={(chosen) => change({ deviceId: chosen })}
      />
      <SelectField
        label="Picture"
        value={String(rotation)}
        choices={choicesOf<string>(ROTATIONS)}
        onChange={(chosen) => change({ rotation: Number(chosen) as Camera['rotation'] })}
      />
    </>
  );
}

function FolderFields({ folder, onTimer }: Camera): ReactElement {
  const info = useHost((host) => host.info);
  const folders = [...new Set([folder, ...(info?.folders ?? [])])];
  const pick = async (): Promise<void> => {
    const picked = await call('host.pickFolder', { title: "The folder that the camera's software saves to" });
    if (picked) await change({ folder: picked });
  };
  return (
    <>
      <SelectField
        label="Folder"
        help={info?.dialogs ? undefined : 'To add a folder, start turnstone serve with --allow FOLDER.'}
        value={folder}
        choices={folders.map((path) => ({ value: path, label: path || 'None yet' }))}
        onChange={(chosen) => change({ folder: chosen })}
      />
      {info?.dialogs && (
        <Button icon={FolderOpen} onClick={() => pick().catch(showError)}>
          Choose a folder
        </Button>
      )}
      <CheckField
        label="The camera shoots on a timer"
        help="Otherwise, take a picture each time the disk stops."
        value={onTimer}
        onChange={(chosen) => change({ onTimer: chosen })}
      />
    </>
  );
}

export function CameraFields({ settings: { camera } }: FieldsProps): ReactElement {
  return (
    <>
      <SelectField
        label="Camera"
        value={camera.kind}
        choices={choicesOf(CAMERAS)}
        onChange={(kind) => change({ kind })}
      />
      {camera.kind === 'webcam' && <WebcamFields {...camera} />}
      {camera.kind === 'folder' && <FolderFields {...camera} />}
      {camera.kind === 'vc0706' && (
        <>
          <PortField label="Camera's port" value={camera.port} onChange={(port) => change({ port })} />
          <BaudField label="Camera's baud rate" value={camera.baud} onChange={(baud) => change({ baud })} />
        </>
      )}
    </>
  );
}
