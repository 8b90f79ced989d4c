import { parseHTML } from 'linkedom';
import { expect, it } from 'vitest';
import { modelReport } from '../../../app/report/report.ts';
import { renderThumbnail } from '../../../app/report/thumbnail.ts';
import { decodeImage } from '../../../native-bridge/images/codecs.ts';
import { ball, ballPoints } from '../../support/exact-models.ts';

const { model } = ball(25.4);
const positions = ballPoints(8000, 25.4);
const redOverBlue = Uint8Array.from(positions, (_, i) =>
  i % 3 === (positions[i - (i % 3) + 2] > 0 ? 0 : 2) ? 255 : 0,
);
const cloud = { positions, colours: redOverBlue };

async function pixelsOf(png) {
  const { width, data } = await decodeImage(png, 'picture.png');
  return (x, y) =>
    [...data.subarray(3 * (Math.floor(y * width) * width + Math.floor(x * width))).subarray(0, 3)].map(
      (level) => level > 60,
    );
}

it.each([
  ['a model', { model, cloud }],
  ['a bare cloud with a stray', { cloud: { ...cloud, positions: positions.with(0, 500) } }],
])('draws %s upright, in its colours, on nothing', async (_, subject) => {
  const at = await pixelsOf(renderThumbnail(subject, 64));
  expect([at(0.5, 0.3), at(0.5, 0.88), at(0.03, 0.03)]).toEqual([
    [true, false, false],
    [false, false, true],
    [false, false, false],
  ]);
});

it('writes one file that holds every part, with the name as text', async () => {
  const name = '</title><script>alert("x")</script> & <img src=x>';
  const camera = {
    width: 640,
    height: 480,
    fx: 812.5,
    fy: 812.5,
    cx: 320,
    cy: 240,
    skew: 0,
    distortion: [0, 0, 0, 0, 0],
  };
  const distances = Float32Array.from({ length: 8000 }, (_, i) => (positions[3 * i + 2] > 0 ? 0.2 : -0.2));
  const subject = {
    name,
    model,
    cloud,
    distances,
    rig: { camera, lasers: [] },
    request: { settings: { '<b>': '<i>' } },
  };
  const { document } = parseHTML(
    new TextDecoder().decode(modelReport(subject, { unit: 'in', density: 1, bandMm: 0.1 })),
  );
  const texts = (selector) => [...document.querySelectorAll(selector)].map((node) => node.textContent);
  expect(texts('h1')).toEqual([name]);
  expect(texts('script, link, b, i')).toEqual([]);
  expect(texts('h2')).toEqual(['Model', 'Measurements', 'Deviation', 'Calibration', 'Settings']);
  expect(texts('td')).toEqual(expect.arrayContaining(['4.1888 in³', '2.4213 oz', '812.50; 812.50 px', '<i>']));
  expect(texts('.verdict')[0]).toMatch(/^Fail: 0.00 %/);

  const sources = [...document.querySelectorAll('img')].map((image) => image.getAttribute('src'));
  expect(sources.filter((source) => source.startsWith('data:image/png;base64,'))).toHaveLength(8);
  const [top, underside] = await Promise.all(
    sources.slice(6).map((source) => decodeImage(Buffer.from(source.split(',')[1], 'base64'), 'a.png')),
  );
  const redLessBlue = ({ data, width }) => data[1.5 * width * (width + 1)] - data[1.5 * width * (width + 1) + 2];
  expect([redLessBlue(top) > 50, redLessBlue(underside) < -50]).toEqual([true, true]);
});
