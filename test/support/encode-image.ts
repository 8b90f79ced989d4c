import { readFileSync } from 'node:fs';
import jpeg, { init as initJpeg } from '@jsquash/jpeg/encode.js';
import png, { init as initPng } from '@jsquash/png/encode.js';
import { dependencyPath } from '../../native-bridge/package-path.ts';

const compile = (specifier) => new WebAssembly.Module(readFileSync(dependencyPath(specifier)));
await initJpeg(compile('@jsquash/jpeg/codec/enc/mozjpeg_enc.wasm'));
await initPng(compile('@jsquash/png/codec/pkg/squoosh_png_bg.wasm'));

function toRgba({ width, height, channels, data }) {
  const rgba = new Uint8ClampedArray(4 * width * height).fill(255);
  const step = channels === 3 ? 1 : 0;
  for (let i = 0; i < width * height; i++) for (let k = 0; k < 3; k++) rgba[4 * i + k] = data[channels * i + step * k];
  return { width, height, data: rgba };
}

/** With the standard tables, as a camera writes it. */
export async function encodeJpeg(image, quality = 92, progressive = false, more = {}) {
  const options = { quality, baseline: !progressive, progressive, optimize_coding: progressive, quant_table: 0 };
  return new Uint8Array(await jpeg(toRgba(image), { ...options, ...more }));
}

export const encodePng = async (image) => new Uint8Array(await png(toRgba(image)));
