import fc from 'fast-check';
import { expect, test } from 'vitest';
import { seededRandom } from '../../../app/geometry/random.ts';
import { rms } from '../../../app/geometry/statistics.ts';
import { cutOut } from '../../../app/stereo/raster.ts';
import { decodeBaselineJpeg } from '../../../native-bridge/images/baseline-jpeg.ts';
import { decodeImage } from '../../../native-bridge/images/codecs.ts';
import { imageHeader } from '../../../native-bridge/images/image-header.ts';
import { segmentsOf } from '../../../native-bridge/images/jpeg-tables.ts';
import { encodeFrame } from '../../../native-bridge/virtual/optics/jpeg.ts';
import { encodeJpeg } from '../../support/encode-image.ts';

/** Slow waves of colour under sharp grey noise, never clipped. */
function picture(width, height, seed = 1) {
  const { uniform } = seededRandom(seed);
  const grain = Array.from({ length: width * height }, () => 80 * uniform());
  const data = Uint8Array.from({ length: 3 * width * height }, (_, i) => {
    const [pixel, channel] = [Math.floor(i / 3), i % 3];
    return 90 + grain[pixel] + 50 * Math.sin((pixel % width) / 13 + Math.floor(pixel / width) / 17 + 2 * channel);
  });
  return { width, height, channels: 3, data };
}

const byKernel = (bytes, reduction = 1) => decodeBaselineJpeg(bytes, imageHeader(bytes), reduction);

/** The kernel leaves a file with Adobe's segment to the library. */
const byLibrary = (bytes) => {
  const adobe = Buffer.from('ffee000e41646f626500640000000001', 'hex');
  const marked = new Uint8Array(Buffer.concat([bytes.subarray(0, 2), adobe, bytes.subarray(2)]));
  expect(byKernel(marked)).toBeUndefined();
  return decodeImage(marked, 'a.jpg');
};

const differences = (ours, theirs) => Array.from(theirs, (value, i) => Math.abs(value - ours[i]));

const files = fc.record({
  width: fc.integer({ min: 8, max: 70 }),
  height: fc.integer({ min: 8, max: 50 }),
  quality: fc.integer({ min: 30, max: 100 }),
  chroma: fc.constantFrom(1, 2),
});

const encode = ({ width, height, quality, chroma }) =>
  encodeJpeg(picture(width, height), quality, false, {
    auto_subsample: false,
    chroma_subsample: chroma,
    optimize_coding: true,
  });

test("the kernel gives the library's pixels, to their rounding", async () => {
  const agrees = async (file) => {
    const bytes = await encode(file);
    const apart = differences(byKernel(bytes).data, (await byLibrary(bytes)).data);
    expect(Math.max(...apart)).toBeLessThanOrEqual(4);
    expect(rms(apart)).toBeLessThan(1);
  };
  await fc.assert(fc.asyncProperty(files, agrees), { seed: 1, numRuns: 30 });
});

test('a reduced image is the average of the whole one, whatever share of that the decoder did', async () => {
  const agrees = async (file, reduction) => {
    const bytes = await encode(file);
    const [width, height] = [file.width, file.height].map((side) => Math.floor(side / reduction));
    const reduced = await decodeImage(bytes, 'a.jpg', reduction);
    const [ours, theirs] = [reduced, await byLibrary(bytes)].map((image) =>
      cutOut(image, { left: 0, top: 0, width, height }, reduction),
    );
    expect(reduced.reducedBy).toBe({ 2: 2, 4: 4, 6: 2, 8: 8 }[reduction]);
    expect(rms(differences(ours, theirs))).toBeLessThan(1.5);
  };
  await fc.assert(fc.asyncProperty(files, fc.constantFrom(2, 3, 4, 6, 8), agrees), { seed: 1, numRuns: 40 });
});

/** Files of one block each, coded alike, side by side with a restart marker between them. */
function joined(parts) {
  const dataStart = [...segmentsOf(parts[0])].at(-1).end;
  const head = Buffer.from(parts[0].subarray(2, dataStart));
  head.writeUInt16BE(8 * parts.length, head.indexOf(Buffer.from([0xff, 0xc0])) + 7);
  const ends = parts.map((_, i) => Buffer.from([0xff, i === parts.length - 1 ? 0xd9 : 0xd0 + (i % 8)]));
  const data = parts.flatMap((part, i) => [part.subarray(dataStart, -2), ends[i]]);
  return new Uint8Array(Buffer.concat([Buffer.from('ffd8ffdd00040001', 'hex'), head, ...data]));
}

test('restart markers are followed', async () => {
  const bytes = joined([1, 2, 3].map((seed) => encodeFrame(picture(8, 8, seed))));
  expect(Math.max(...differences(byKernel(bytes).data, (await byLibrary(bytes)).data))).toBeLessThanOrEqual(4);
});

test('data that is too short or too long for the picture is left to the library', async () => {
  const bytes = await encode({ width: 64, height: 48, quality: 90, chroma: 2 });
  const [before, after] = [bytes.subarray(0, -300), bytes.subarray(-2)];
  expect(byKernel(new Uint8Array(Buffer.concat([before, after])))).toBeUndefined();
  expect(byKernel(new Uint8Array(Buffer.concat([bytes.subarray(0, -2), Buffer.alloc(9), after])))).toBeUndefined();
});

test('damage anywhere gives a picture of the stated size or nothing, and harms no later one', async () => {
  const bytes = await encode({ width: 40, height: 24, quality: 90, chroma: 2 });
  const [header, whole] = [imageHeader(bytes), byKernel(bytes)];
  const survives = (changes) => {
    const damaged = changes.reduce((file, [at, value]) => file.with(at, value), bytes);
    expect([undefined, whole.data.length]).toContain(decodeBaselineJpeg(damaged, header, 1)?.data.length);
  };
  const changes = fc.array(fc.tuple(fc.nat(bytes.length - 1), fc.nat(255)), { minLength: 1, maxLength: 4 });
  fc.assert(fc.property(changes, survives), { seed: 1, numRuns: 1000 });
  expect(byKernel(bytes)).toEqual(whole);
});
