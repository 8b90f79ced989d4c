import { type Image, toGrey } from '../../../app/image/image.ts';
import type { Task } from '../../../app/parallel/task.ts';
import { decodeImage } from '../../../native-bridge/images/codecs.ts';

const WIDTH = 640;

function shrink({ width, height, data }: Image): Image {
  const factor = Math.ceil(width / WIDTH);
  const [columns, rows] = [Math.floor(width / factor), Math.floor(height / factor)];
  const sums = new Uint32Array(columns * rows);
  for (let y = 0; y < rows * factor; y++) {
    for (let x = 0; x < columns * factor; x++)
      sums[Math.floor(y / factor) * columns + Math.floor(x / factor)] += data[y * width + x];
  }
  return { width: columns, height: rows, channels: 1, data: Uint8Array.from(sums, (sum) => sum / factor ** 2 + 0.5) };
}

/** A small grey copy of a picture, for `unlikeness`. */
export const likenessTask: Task<{ bytes: Uint8Array; name: string }, Image> = {
  name: 'devices.likeness',
  run: async ({ bytes, name }) => shrink(toGrey(await decodeImage(bytes, name))),
};

/** One less the correlation, so that a brighter or darker room makes no difference. */
export function unlikeness({ data: a }: Image, { data: b }: Image): number {
  const count = a.length;
  let [sumA, sumB, sumAA, sumBB, sumAB] = [0, 0, 0, 0, 0];
  for (let i = 0; i < count; i++) {
    sumA += a[i];
    sumB += b[i];
    sumAA += a[i] * a[i];
    sumBB += b[i] * b[i];
    sumAB += a[i] * b[i];
  }
  const spread = Math.sqrt((count * sumAA - sumA * sumA) * (count * sumBB - sumB * sumB));
  return count === b.length && spread > 0 ? 1 - (count * sumAB - sumA * sumB) / spread : 1;
}
