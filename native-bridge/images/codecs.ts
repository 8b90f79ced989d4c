import { readFileSync } from 'node:fs';
import { InputError } from '../../app/errors.ts';
import type { Image } from '../../app/image/image.ts';
import { LIMITS } from '../../app/limits.ts';
import { dependencyPath } from '../package-path.ts';
import { decodeBaselineJpeg } from './baseline-jpeg.ts';
import { type ImageHeader, imageHeader, uprightSize } from './image-header.ts';

type Pixels = Pick<ImageData, 'width' | 'height' | 'data'>;

const compile = (specifier: string): WebAssembly.Module =>
  new WebAssembly.Module(readFileSync(dependencyPath(specifier)));

function once<T>(load: () => Promise<T>): { (): Promise<T>; forget(): void } {
  let loaded: Promise<T> | undefined;
  const get = (): Promise<T> => {
    loaded ??= load();
    return loaded;
  };
  const forget = (): void => {
    loaded = undefined;
  };
  return Object.assign(get, { forget });
}

/** The decoder reports damaged data only by printing, and carries on. */
let complaint: string | undefined;

const jpegDecoder = once(async () => {
  const { default: factory } = await import('@jsquash/jpeg/codec/dec/mozjpeg_dec.js');
  const { initEmscriptenModule } = await import('@jsquash/jpeg/utils.js');
  const printErr = (text: string): void => {
    if (!/extraneous bytes|unknown JFIF|Invalid SOS/.test(text)) complaint = text;
  };
  return initEmscriptenModule(factory, compile('@jsquash/jpeg/codec/dec/mozjpeg_dec.wasm'), { printErr });
});

const pngCodec = once(async () => {
  const codec = await import('@jsquash/png/codec/pkg/squoosh_png.js');
  await codec.default(compile('@jsquash/png/codec/pkg/squoosh_png_bg.wasm'));
  return codec;
});

async function decodeJpeg(bytes: Uint8Array): Promise<Pixels> {
  const decoder = await jpegDecoder();
  const { exitCode } = process;
  complaint = undefined;
  try {
    const pixels = decoder.decode(bytes as BufferSource, false);
    if (!pixels || complaint) throw new Error(complaint);
    return pixels;
  } catch (error) {
    // On a fatal fault the library "exits", which leaves it unusable and sets the process's exit code.
    jpegDecoder.forget();
    process.exitCode = exitCode;
    throw error;
  }
}

/** Upright and without alpha. What is transparent becomes black, like a plain backdrop. */
function toImage(pixels: Pixels, header: ImageHeader): Image {
  const { width, height } = uprightSize(header);
  const { data } = pixels;
  const stored = header.width;
  const last = stored * header.height - 1;
  // Per EXIF orientation: the stored pixel at the top left, and the steps to the right and down from it.
  const [origin, right, down] = [
    [0, 1, stored],
    [stored - 1, -1, stored],
    [last, -1, -stored],
    [last - stored + 1, 1, -stored],
    [0, stored, 1],
    [last - stored + 1, -stored, 1],
    [last, -stored, -1],
    [stored - 1, stored, -1],
  ][header.orientation - 1];
  const rgb = new Uint8Array(3 * width * height);
  for (let y = 0, to = 0; y < height; y++) {
    for (let x = 0, from = 4 * (origin + y * down); x < width; x++, from += 4 * right, to += 3) {
      const alpha = data[from + 3] + 1;
      rgb[to] = (data[from] * alpha) >> 8;
      rgb[to + 1] = (data[from + 1] * alpha) >> 8;
      rgb[to + 2] = (data[from + 2] * alpha) >> 8;
    }
  }
  return { width, height, channels: 3, data: rgb };
}

/** What can be said of a photo without decoding it. Throws an InputError when it cannot be used. */
export function checkImage(bytes: Uint8Array, name: string): ImageHeader {
  const header = imageHeader(bytes);
  if (!header)
    throw new InputError(`${name} is damaged, or is not a JPEG or PNG image. Replace it, or remove its frame.`);
  if (header.width * header.height > LIMITS.pixels) {
    throw new InputError(
      `${name} is ${header.width} × ${header.height}, over the limit of ${LIMITS.pixels / 1e6} megapixels. Scale the photos down.`,
    );
  }
  if (!header.whole) throw new InputError(`${name} is damaged: it was cut short. Copy it again, or remove its frame.`);
  return header;
}

/** A JPEG or PNG as upright RGB. A caller that will average by `reduction` may get some of that done: see `reducedBy`. */
export async function decodeImage(bytes: Uint8Array, name: string, reduction = 1): Promise<Image> {
  const header = checkImage(bytes, name);
  const reducedBy = [8, 4, 2].find((factor) => reduction % factor === 0);
  const usual = header.kind === 'jpeg' && header.orientation === 1 && decodeBaselineJpeg(bytes, header, reducedBy ?? 1);
  if (usual) return { ...usual, reducedBy };
  const decoding = header.kind === 'jpeg' ? decodeJpeg(bytes) : pngCodec().then((codec) => codec.decode(bytes));
  const pixels = await decoding.catch(() => {
    throw new InputError(`${name} is damaged: its picture cannot be decoded. Copy it again, or remove its frame.`);
  });
  return toImage(pixels, header);
}
