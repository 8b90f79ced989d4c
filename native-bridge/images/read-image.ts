import { join } from 'node:path';
import { InputError } from '../../app/errors.ts';
import type { Image } from '../../app/image/image.ts';
import { pathInside, readBytes } from '../read-file.ts';
import { checkImage, decodeImage } from './codecs.ts';
import { uprightSize } from './image-header.ts';

export const IMAGE_EXTENSIONS = ['jpg', 'jpeg', 'png'];

interface Size {
  width: number;
  height: number;
}

/** A frame's bytes, checked as far as can be done without decoding them. */
export async function readImageBytes(folder: string, file: string, size?: Size): Promise<Uint8Array> {
  const name = join(folder, file);
  const bytes = await readBytes(await pathInside(folder, file));
  const { width, height } = uprightSize(checkImage(bytes, name));
  if (size && (width !== size.width || height !== size.height)) {
    throw new InputError(
      `${name} is ${width} × ${height} pixels, but ${size.width} × ${size.height} were expected. Take every frame at the size that the camera was calibrated at.`,
    );
  }
  return bytes;
}

export async function readImage(folder: string, file: string, size?: Size, reduction?: number): Promise<Image> {
  return decodeImage(await readImageBytes(folder, file, size), join(folder, file), reduction);
}
