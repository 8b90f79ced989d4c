import './devices.css';
import { Camera, Radar } from 'lucide-react';
import { type ReactElement, useEffect } from 'react';
import { Button } from '../../ui/button.tsx';
import { EmptyState } from '../../ui/panel.tsx';
import { useImageUrl } from '../../ui/use-image-url.ts';
import { look, useDevices } from './devices.ts';
import { useWebcam } from './webcam.ts';

function Video({ stream, rotation }: { stream: MediaStream; rotation: number }): ReactElement {
  const attach = (video: HTMLVideoElement | null): void => {
    if (video && video.srcObject !== stream) video.srcObject = stream;
  };
  return (
    <video ref={attach} className={`turned-${rotation}`} aria-label="The camera's view" autoPlay muted playsInline />
  );
}

/** The virtual camera is asked for a picture only when what it sees has changed. */
function useVirtualPictures(): void {
  const scene = useDevices(({ status }) => {
    const { connection, settings, activity } = status ?? {};
    const idle = connection?.camera && !activity && settings?.camera.kind === 'virtual';
    return idle ? JSON.stringify([connection.angle, connection.lasers, settings.virtual]) : undefined;
  });
  useEffect(() => {
    if (scene) void look();
  }, [scene]);
}

/** What the camera sees: the webcam's video, or the latest picture of any other. */
export function LiveView({ inset }: { inset?: boolean }): ReactElement | null {
  const { status, picture } = useDevices();
  const { stream } = useWebcam();
  const url = useImageUrl(picture?.bytes);
  useVirtualPictures();
  const { connection, settings, activity } = status ?? {};
  const takeOne = connection?.slowCamera && !activity && (
    <Button icon={Camera} onClick={look}>
      Take a picture
    </Button>
  );
  const cameraless = settings !== undefined && settings.layout !== 'camera';
  if (cameraless || (!stream && !url)) {
    if (inset) return null;
    if (cameraless)
      return (
        <EmptyState
          icon={Radar}
          title="Distance sensor"
          text="This rig has no camera. Its points appear here as they are measured."
        />
      );
    const text = connection
      ? 'The camera has not taken a picture yet.'
      : 'Connect the scanner to see through its camera.';
    return (
      <EmptyState icon={Camera} title="No picture" text={text}>
        {takeOne}
      </EmptyState>
    );
  }
  return (
    <figure className={inset ? 'live-view inset' : 'live-view'}>
      {stream ? (
        <Video stream={stream} rotation={settings?.camera.rotation ?? 0} />
      ) : (
        <img src={url} alt="The camera's view" />
      )}
      <figcaption>
        {connection ? `${connection.camera} · ${(((connection.angle % 360) + 360) % 360).toFixed(1)}°` : 'Last picture'}
      </figcaption>
      {!inset && takeOne}
    </figure>
  );
}
