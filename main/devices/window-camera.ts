import type { Picture } from '../../app/contract/devices.ts';
import { CancelledError } from '../../app/errors.ts';
import { type FrameSource, type GrabOptions, wholePicture } from '../../native-bridge/cameras/camera.ts';
import { DeviceFault } from '../../native-bridge/serial/fault.ts';

/** Long enough to answer the browser's question about the camera. */
const PATIENCE_MS = 60_000;

/** The webcam, which only the window can open. Each picture is asked for by number, so a late one is never used. */
export class WindowCamera implements FrameSource {
  readonly name = 'USB webcam';
  readonly slow = false;
  private request = 0;
  private settle?: (outcome: Picture | Error) => void;

  constructor(private readonly ask: (request: number) => void) {}

  async grab({ signal }: GrabOptions): Promise<Picture> {
    const cancel = (): void => this.settle?.(new CancelledError());
    const timer = setTimeout(
      () => this.settle?.(new DeviceFault('camera', 'The webcam sent no picture.')),
      PATIENCE_MS,
    );
    signal?.addEventListener('abort', cancel);
    const outcome = await new Promise<Picture | Error>((resolve) => {
      this.settle = resolve;
      this.ask(++this.request);
    });
    clearTimeout(timer);
    signal?.removeEventListener('abort', cancel);
    if (outcome instanceof Error) throw outcome;
    return outcome;
  }

  supply(request: number, bytes?: Uint8Array, problem = "The webcam's picture is damaged. Try again."): void {
    if (request === this.request)
      this.settle?.((bytes && wholePicture(bytes)) ?? new DeviceFault('camera', problem, ''));
  }
}
