import type { Picture } from '../../app/contract/devices.ts';
import { imageHeader, uprightSize } from '../images/image-header.ts';

export interface GrabOptions {
  /** Asks for a shorter exposure, in which stripes stand out. A camera may ignore it. */
  dim?: boolean;
  signal?: AbortSignal;
}

export interface FrameSource {
  name: string;
  /** A picture takes many seconds, or a person. None is then taken that a scan does not need. */
  slow: boolean;
  /** A picture whose exposure began after this call did. */
  grab(options: GrabOptions): Promise<Picture>;
}

/** The bytes as a picture, if they are a JPEG or a PNG that has been written to its end. */
export function wholePicture(bytes: Uint8Array): Picture | undefined {
  const header = imageHeader(bytes);
  return header?.whole
    ? { bytes, extension: header.kind === 'png' ? 'png' : 'jpg', ...uprightSize(header) }
    : undefined;
}
