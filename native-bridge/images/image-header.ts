import { viewOf } from '../../app/formats/read/scalars.ts';
import { segmentsOf } from './jpeg-tables.ts';

export interface ImageHeader {
  kind: 'jpeg' | 'png';
  /** As stored, before any EXIF rotation. */
  width: number;
  height: number;
  /** EXIF's 1 to 8. */
  orientation: number;
  /** Whether the file reaches its end marker. Decoders fill in a JPEG that does not, in silence. */
  whole: boolean;
}

const ORIENTATION_TAG = 0x112;

function exifOrientation(tiff: DataView): number {
  const little = tiff.getUint16(0) === 0x4949;
  const table = tiff.getUint32(4, little);
  for (let entry = 0; entry < tiff.getUint16(table, little); entry++) {
    const at = table + 2 + 12 * entry;
    if (tiff.getUint16(at, little) === ORIENTATION_TAG) return tiff.getUint16(at + 8, little);
  }
  return 1;
}

function orientationOrUpright(tiff: Uint8Array): number {
  try {
    const orientation = exifOrientation(viewOf(tiff));
    return orientation >= 1 && orientation <= 8 ? orientation : 1;
  } catch {
    return 1; // Damaged notes about a picture do not spoil the picture.
  }
}

function jpegHeader(bytes: Uint8Array): ImageHeader | undefined {
  const header: ImageHeader = { kind: 'jpeg', width: 0, height: 0, orientation: 1, whole: false };
  for (const { marker, body, end } of segmentsOf(bytes)) {
    const view = viewOf(body);
    if (body.length < 6) continue;
    if (marker === 0xe1 && view.getUint32(0) === 0x45786966)
      header.orientation = orientationOrUpright(body.subarray(6));
    if (marker >= 0xc0 && marker <= 0xc2) [header.height, header.width] = [view.getUint16(1), view.getUint16(3)];
    if (marker !== 0xda) continue;
    for (let i = bytes.length - 2; i >= end && !header.whole; i--)
      header.whole = bytes[i] === 0xff && bytes[i + 1] === 0xd9;
  }
  return header.width > 0 && header.height > 0 ? header : undefined;
}

/** Undefined when the bytes are not the start of a JPEG or a PNG. */
export function imageHeader(bytes: Uint8Array): ImageHeader | undefined {
  if (bytes.length < 24) return undefined;
  const view = viewOf(bytes);
  if (view.getUint16(0) === 0xffd8) return jpegHeader(bytes);
  if (view.getUint32(0) !== 0x89504e47) return undefined;
  const whole = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).lastIndexOf('IEND') >= 0;
  return { kind: 'png', width: view.getUint32(16), height: view.getUint32(20), orientation: 1, whole };
}

export function uprightSize({ width, height, orientation }: ImageHeader): { width: number; height: number } {
  return orientation >= 5 ? { width: height, height: width } : { width, height };
}
