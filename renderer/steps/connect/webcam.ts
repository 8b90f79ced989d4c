import { create } from 'zustand';
import type { DeviceSettings } from '../../../app/devices/settings.ts';
import { messageOf } from '../../../app/errors.ts';
import { call } from '../../station/station.ts';
import { Freshness } from './freshness.ts';

const JPEG_QUALITY = 0.95;
/** The camera finds its own exposure and focus in this many frames, and is then held to them. */
const FRAMES_TO_ADJUST = 20;
const LOCKS = [
  { name: 'exposure', mode: 'exposureMode', value: 'exposureTime' },
  { name: 'focus', mode: 'focusMode', value: 'focusDistance' },
  { name: 'white balance', mode: 'whiteBalanceMode', value: 'colorTemperature' },
];
const PROBLEMS: Record<string, string> = {
  NotAllowedError: "The webcam may not be used. Allow the camera in the browser's or the system's privacy settings.",
  NotFoundError: 'No webcam was found. Plug it in.',
  OverconstrainedError: 'The chosen webcam is not there. Plug it in, or choose another.',
  NotReadableError: 'The webcam is in use. Close the other program that has it.',
};

type Shown = VideoFrame | HTMLVideoElement;
type OnFrame = (frame: Shown, stampMs: number) => void;
type TrackProcessor = new (init: { track: MediaStreamTrack }) => { readable: ReadableStream<VideoFrame> };

/** `locked` names what the camera let us lock. */
export const useWebcam = create<{ stream?: MediaStream; locked?: string[] }>(() => ({}));

/** Where a browser can hand over frames directly, they also come while the window is hidden. */
async function watchFrames(stream: MediaStream, onFrame: OnFrame): Promise<void> {
  const Processor = (globalThis as { MediaStreamTrackProcessor?: TrackProcessor }).MediaStreamTrackProcessor;
  if (Processor) {
    const reader = new Processor({ track: stream.getVideoTracks()[0] }).readable.getReader();
    for (let next = await reader.read(); !next.done; next = await reader.read()) {
      onFrame(next.value, next.value.timestamp / 1000);
      next.value.close();
    }
    return;
  }
  const video = Object.assign(document.createElement('video'), { srcObject: stream, muted: true });
  const shown: VideoFrameRequestCallback = (_, { captureTime, mediaTime }) => {
    onFrame(video, captureTime ?? 1000 * mediaTime);
    video.requestVideoFrameCallback(shown);
  };
  video.requestVideoFrameCallback(shown);
  await video.play();
}

/** A camera that refuses is used as it is. */
async function lockSettings(track: MediaStreamTrack): Promise<string[]> {
  const current = (): Record<string, unknown> => ({ ...track.getSettings() });
  const held: Record<string, unknown>[] = [];
  for (const { mode, value } of LOCKS) {
    const lock = { [mode]: 'manual', [value]: current()[value] };
    await track.applyConstraints({ advanced: [...held, lock] }).then(
      () => held.push(lock),
      () => {},
    );
  }
  return LOCKS.filter(({ mode }) => current()[mode] === 'manual').map(({ name }) => name);
}

async function encode(frame: Shown, rotation: number): Promise<Uint8Array> {
  const [width, height] =
    frame instanceof HTMLVideoElement
      ? [frame.videoWidth, frame.videoHeight]
      : [frame.displayWidth, frame.displayHeight];
  const canvas = rotation % 180 ? new OffscreenCanvas(height, width) : new OffscreenCanvas(width, height);
  const pen = canvas.getContext('2d', { willReadFrequently: true });
  pen?.translate(canvas.width / 2, canvas.height / 2);
  pen?.rotate((rotation * Math.PI) / 180);
  pen?.drawImage(frame, -width / 2, -height / 2);
  return new Uint8Array(
    await (await canvas.convertToBlob({ type: 'image/jpeg', quality: JPEG_QUALITY })).arrayBuffer(),
  );
}

interface OpenWebcam {
  stream: MediaStream;
  /** A JPEG exposed after this call. */
  take(rotation: number): Promise<Uint8Array>;
}

async function open(deviceId: string): Promise<OpenWebcam> {
  const video = { deviceId: deviceId ? { exact: deviceId } : undefined, width: 1920, height: 1440, resizeMode: 'none' };
  const stream = await navigator.mediaDevices.getUserMedia({ video });
  const [track] = stream.getVideoTracks();
  const freshness = new Freshness();
  const ended = new Promise<never>((_, reject) => {
    track.onended = () => reject(new Error('The webcam was unplugged. Plug it in again.'));
  });
  ended.catch(closeWebcam);
  let use: ((frame: Shown) => void) | undefined;
  const adjusted = new Promise<void>((resolve, reject) => {
    let frames = 0;
    watchFrames(stream, (frame, stamp) => {
      if (++frames === FRAMES_TO_ADJUST) resolve();
      if (freshness.isWanted(stamp, performance.now())) use?.(frame);
    }).catch(reject);
  }).then(async () => useWebcam.setState({ locked: await lockSettings(track) }));
  useWebcam.setState({ stream, locked: undefined });
  const take = async (rotation: number): Promise<Uint8Array> => {
    await adjusted;
    return new Promise((resolve) => {
      use = (frame) => resolve(encode(frame, rotation));
      freshness.want(performance.now());
    });
  };
  return { stream, take: (rotation) => Promise.race([take(rotation), ended]) };
}

let opened: Promise<OpenWebcam> | undefined;

export function openWebcam(deviceId: string): Promise<OpenWebcam> {
  opened ??= open(deviceId).catch((error: Error) => {
    opened = undefined;
    throw new Error(PROBLEMS[error.name] ?? `The webcam cannot be opened (${error.message}). Plug it in again.`);
  });
  return opened;
}

export function closeWebcam(): void {
  const stop = ({ stream }: OpenWebcam): void => stream.getVideoTracks()[0].stop();
  opened?.then(stop, () => {});
  opened = undefined;
  useWebcam.setState({ stream: undefined, locked: undefined });
}

export async function supplyPicture(request: number, { deviceId, rotation }: DeviceSettings['camera']): Promise<void> {
  const answer = await openWebcam(deviceId)
    .then(async (webcam) => ({ bytes: await webcam.take(rotation) }))
    .catch((error: unknown) => ({ problem: messageOf(error).slice(0, 500) }));
  await call('devices.supplyPicture', { request, ...answer });
}
