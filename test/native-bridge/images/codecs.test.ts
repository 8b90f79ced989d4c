import { crc32, deflateSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { InputError } from '../../../app/errors.ts';
import { decodeImage } from '../../../native-bridge/images/codecs.ts';
import { encodeJpeg, encodePng } from '../../support/encode-image.ts';

/** 32 × 16 and dark, but for its top left corner. */
const marked = {
  width: 32,
  height: 16,
  channels: 1,
  data: Uint8Array.from({ length: 512 }, (_, i) => (i % 32 < 8 && i < 256 ? 250 : 10)),
};

function brightCorner({ width, height, data }) {
  const corners = {
    'top left': 0,
    'top right': width - 1,
    'bottom left': (height - 1) * width,
    'bottom right': height * width - 1,
  };
  return Object.keys(corners)
    .filter((name) => data[3 * corners[name]] > 128)
    .join();
}

function withOrientation(jpeg, orientation) {
  const exif = Buffer.from(
    `ffe10022457869660000${'4d4d002a00000008'}0001011200030000000100${`0${orientation}`}000000000000`,
    'hex',
  );
  return new Uint8Array(Buffer.concat([jpeg.subarray(0, 2), exif, jpeg.subarray(2)]));
}

function png(width, depth, colourType, row) {
  const word = (value) => Buffer.from(value.toString(16).padStart(8, '0'), 'hex');
  const chunk = (name, body) => [
    word(body.length),
    Buffer.from(name),
    body,
    word(crc32(Buffer.concat([Buffer.from(name), body]))),
  ];
  const header = Buffer.concat([word(width), word(1), Buffer.from([depth, colourType, 0, 0, 0])]);
  return new Uint8Array(
    Buffer.concat([
      Buffer.from('89504e470d0a1a0a', 'hex'),
      ...chunk('IHDR', header),
      ...chunk('IDAT', deflateSync(Buffer.from([0, ...row]))),
      ...chunk('IEND', Buffer.alloc(0)),
    ]),
  );
}

test.each([
  [1, 32, 'top left'],
  [2, 32, 'top right'],
  [3, 32, 'bottom right'],
  [4, 32, 'bottom left'],
  [5, 16, 'top left'],
  [6, 16, 'top right'],
  [7, 16, 'bottom right'],
  [8, 16, 'bottom left'],
])('EXIF orientation %i is turned upright', async (orientation, width, corner) => {
  const image = await decodeImage(withOrientation(await encodeJpeg(marked), orientation), 'a.jpg');
  expect([image.width, brightCorner(image)]).toEqual([width, corner]);
});

test('an upright JPEG of odd size has the pixels of its mirrored twin', async () => {
  const jpeg = await encodeJpeg({
    width: 7,
    height: 1,
    channels: 3,
    data: Uint8Array.from({ length: 21 }, (_, i) => (97 * i) % 256),
  });
  const [upright, mirrored] = await Promise.all(
    [1, 2].map((turn) => decodeImage(withOrientation(jpeg, turn), 'a.jpg')),
  );
  expect([...upright.data]).toEqual(
    [...mirrored.data].map((_, i) => mirrored.data[3 * (6 - Math.floor(i / 3)) + (i % 3)]),
  );
});

test('a progressive JPEG is read', async () => {
  const bytes = Buffer.from(await encodeJpeg(marked, 92, true));
  expect(bytes.includes(Buffer.from([0xff, 0xc2]))).toBe(true);
  expect(brightCorner(await decodeImage(bytes, 'a.jpg'))).toBe('top left');
});

test.each([
  ['grey', png(2, 8, 0, [10, 200]), [10, 10, 10, 200, 200, 200]],
  ['16-bit grey', png(2, 16, 0, [10, 10, 200, 200]), [10, 10, 10, 200, 200, 200]],
  ['16-bit colour', png(1, 16, 2, [1, 1, 2, 2, 250, 250]), [1, 2, 250]],
  ['grey with alpha', png(2, 8, 4, [90, 255, 200, 0]), [90, 90, 90, 0, 0, 0]],
  ['colour with alpha', png(1, 8, 6, [9, 8, 7, 255]), [9, 8, 7]],
])('a PNG in %s is read', async (_name, bytes, rgb) => {
  expect([...(await decodeImage(bytes, 'a.png')).data]).toEqual(rgb);
});

test('an image over the limit is refused from its header', async () => {
  await expect(decodeImage(png(2e9, 8, 0, [0]), 'a.png')).rejects.toThrow('over the limit of 26 megapixels');
});

test.each([
  ['JPEG', encodeJpeg],
  ['PNG', encodePng],
])('a damaged %s gives a picture or a sentence, and the next one still decodes', async (_name, encode) => {
  const whole = await encode(marked);
  await expect(decodeImage(whole.slice(0, whole.length - 14), 'a')).rejects.toThrow('a is damaged: it was cut short');
  const survives = (at, value) =>
    decodeImage(whole.with(at, value), 'a').then(
      ({ width, height, data }) => data.length === 3 * width * height,
      (error) => error instanceof InputError,
    );
  await fc.assert(fc.asyncProperty(fc.nat(whole.length - 1), fc.nat(255), survives), { seed: 1, numRuns: 60 });
  expect(brightCorner(await decodeImage(whole, 'a'))).toBe('top left');
  expect(process.exitCode ?? 0).toBe(0);
});
