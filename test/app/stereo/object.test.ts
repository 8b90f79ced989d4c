import { expect, test } from 'vitest';
import { seededRandom } from '../../../app/geometry/random.ts';
import { clamp, rms } from '../../../app/geometry/statistics.ts';
import { findHighlights } from '../../../app/stereo/object/highlights.ts';
import { clearanceOf } from '../../../app/stereo/object/masks.ts';
import { OUTLINE_STRIDE, traceOutline } from '../../../app/stereo/object/outline.ts';
import { findObject, surveyFrames, thumbnail } from '../../../app/stereo/object/survey.ts';
import { cutOut } from '../../../app/stereo/raster.ts';
import { MOST_VIEWS, selectPhotos } from '../../../app/stereo/select-frames.ts';

import { cameraOf, diskOf } from './scenes.ts';

const size = { width: 260, height: 200 };
const RADIUS = 40.3;

/** A ball with a highlight and a shadow before a cluttered wall, or the wall alone. */
function frame(centreX, { colour = [200, 120, 30], exposure = 1 } = {}) {
  const random = seededRandom(centreX ?? 0);
  const data = new Uint8Array(3 * size.width * size.height);
  for (let i = 0; i < size.width * size.height; i++) {
    const [x, y] = [i % size.width, Math.floor(i / size.width)];
    const wall = (Math.floor(x / 37) + Math.floor(y / 29)) % 2 ? [70, 70, 70] : [95, 80, 100];
    const shade = Math.hypot(x - centreX - 30, y - 125) < 30 ? 0.6 : 1;
    const cover = clamp(RADIUS + 0.5 - Math.hypot(x - centreX, y - 100), 0, 1) || 0;
    const glare = 110 * Math.exp(-((x - centreX + 10) ** 2 + (y - 85) ** 2) / 90) || 0;
    for (let k = 0; k < 3; k++) {
      data[3 * i + k] = clamp(
        exposure * (cover * (colour[k] + glare) + (1 - cover) * shade * wall[k]) + random.gaussian(),
        0,
        255,
      );
    }
  }
  return { ...size, channels: 3, data };
}

function segment(frames, background, rig) {
  const survey = surveyFrames(
    size,
    frames.map((image) => thumbnail(image)),
    background && thumbnail(background),
    rig,
  );
  const cut = (image) => image && cutOut(image, survey.region, 1);
  const pixels = cut(frames[0]);
  return { region: survey.region, pixels, mask: findObject(pixels, survey, cut(background)) };
}

test.each([
  ['a background', () => segment([frame(110)], frame())],
  ['a background of another exposure', () => segment([frame(110)], frame(undefined, { exposure: 1.25 }))],
  ['no background', () => segment([110, 120, 135, 150].map((x) => frame(x)))],
])('with %s, the outline ignores shadow and clutter and is good to a tenth of a pixel', (_, run) => {
  const { region, pixels, mask } = run();
  expect(mask.reduce((sum, value) => sum + value) / (Math.PI * RADIUS ** 2)).toBeCloseTo(1, 1);
  const outline = traceOutline(pixels, clearanceOf(mask, region), region);
  const errors = [];
  for (let at = 0; at < outline.length; at += OUTLINE_STRIDE) {
    errors.push(Math.hypot(outline[at] + region.left - 110, outline[at + 1] + region.top - 100) - RADIUS);
  }
  expect(errors.length).toBeGreaterThan(60);
  expect(rms(errors)).toBeLessThan(0.1);
});

test('a dark grey object is not taken for a shadow', () => {
  const { region, mask } = segment([frame(110, { colour: [35, 35, 35] })], frame());
  expect(mask[(120 - region.top) * region.width + 90 - region.left]).toBe(1);
});

test('a pattern that turns with the disk is not taken for the object', () => {
  const rig = {
    camera: cameraOf(size.width, size.height, 300),
    disk: { ...diskOf({ height: 15, down: 0.5 }), radius: 100 },
  };
  const withPattern = (image, phase) => {
    const data = image.data.map((value, k) => {
      const [x, y] = [Math.floor(k / 3) % size.width, Math.floor(k / 3 / size.width)];
      const isDisk =
        Math.hypot((x - 130) / 105, (y - 125) / 55) < 1 && !(phase && Math.hypot(x - 110, y - 100) < RADIUS);
      return isDisk ? 140 + 90 * Math.sin(0.7 * x + phase) * Math.sin(0.9 * y) : value;
    });
    return { ...image, data };
  };
  const { mask } = segment([withPattern(frame(110), 2)], withPattern(frame(), 0), rig);
  expect(mask.reduce((sum, value) => sum + value) / (Math.PI * RADIUS ** 2)).toBeCloseTo(1, 1);
});

test('a highlight is masked, and the rest of the object is not', () => {
  const { region, pixels, mask } = segment([frame(110)], frame());
  const isHighlight = findHighlights(pixels, mask, region);
  expect(isHighlight(100 - region.left, 85 - region.top)).toBe(true);
  expect(isHighlight(125 - region.left, 115 - region.top)).toBe(false);
});

test('a lone glint of a few pixels is masked, but a pattern of such specks is not', () => {
  const isMasked = (isWhite) => {
    const pixels = Uint8Array.from({ length: 4 * 96 * 96 }, (_, k) =>
      isWhite((k >> 2) % 96, Math.floor((k >> 2) / 96)) ? 170 : 50,
    );
    return findHighlights(pixels, new Uint8Array(96 * 96).fill(1), { width: 96, height: 96 })(49, 49);
  };
  expect(isMasked((x, y) => x >> 2 === 12 && y >> 2 === 12)).toBe(true);
  expect(isMasked((x, y) => x % 16 < 4 && y % 16 < 4)).toBe(false);
});

const anglesFrom = (angles) =>
  selectPhotos({ frames: angles.map((angle) => ({ file: 'a.jpg', angle })) }).map(({ angle }) => angle);

test('photos are put in the order of the turn, without repeats, and their number is bounded', () => {
  expect(anglesFrom([10, 0, 350, 330, 340, 320, 10])).toEqual([10, 0, -10, -20, -30, -40]);
  const many = anglesFrom(Array.from({ length: 720 }, (_, i) => i / 2));
  expect(many.length).toBeLessThanOrEqual(MOST_VIEWS);
  expect(many.at(-1)).toBeGreaterThan(345);
});

test('too few views, or views too far apart, are refused', () => {
  expect(() => anglesFrom([0, 10, 10, 370])).toThrow(/scan\.json has too few views: 2 /);
  expect(() => anglesFrom([0, 60, 120, 180, 240, 300])).toThrow(/too few views near each other/);
});
