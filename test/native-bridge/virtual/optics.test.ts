import { expect, test } from 'vitest';
import { invert, transformPoint } from '../../../app/geometry/rigid.ts';
import { rms } from '../../../app/geometry/statistics.ts';
import { dot, scale } from '../../../app/geometry/vec3.ts';
import { rayThrough } from '../../../app/scan/camera.ts';
import { cameraFromObject } from '../../../app/scan/rig.ts';
import { decodeImage } from '../../../native-bridge/images/codecs.ts';
import { encodeFrame } from '../../../native-bridge/virtual/optics/jpeg.ts';
import { RayTracer } from '../../../native-bridge/virtual/optics/ray-tracer.ts';
import { trueDistances, trueVolume } from '../../support/true-shape.ts';

const tracer = new RayTracer({ seed: 5, width: 412, laserColour: 'green' });
const render = (scene) => tracer.render({ angle: 70, lasers: [], exposure: 0.3, shot: 1, ...scene });

test.each([{ object: 'pear', onSide: true }, { object: 'apple' }, { object: 'vase' }])(
  'the stripe on %j triangulates onto its true surface',
  (exhibit) => {
    const { camera, disk, lasers } = tracer.geometry.rig;
    const [dark, lit] = [render({ exhibit }), render({ exhibit, lasers: [1] })];
    const objectFromCamera = invert(cameraFromObject(disk, 70));
    const points = [];
    for (let v = 0; v < camera.height; v++) {
      const row = Array.from(
        { length: camera.width },
        (_, u) => lit.data[3 * (v * camera.width + u) + 1] - dark.data[3 * (v * camera.width + u) + 1],
      );
      const peak = row.indexOf(Math.max(...row));
      const near = [-3, -2, -1, 0, 1, 2, 3].map((offset) => row[peak + offset]);
      const centre = peak + near.reduce((sum, light, i) => sum + light * (i - 3), 0) / near.reduce((a, b) => a + b);
      const ray = rayThrough(camera, centre, v);
      const point = transformPoint(objectFromCamera, scale(ray, lasers[1].distance / dot(lasers[1].normal, ray)));
      if (row[peak] > 100 && point[2] > 15 && point[2] < 50 && Math.hypot(point[0], point[1]) < 60)
        points.push(...point);
    }
    expect(points.length / 3).toBeGreaterThan(30);
    expect(rms(trueDistances(exhibit, points))).toBeLessThan(0.06);
  },
);

test("the vase's true volume is the integral of its profile", () => {
  let volume = 0;
  for (let t = -0.9995; t < 1; t += 0.001) volume += 0.045 * Math.PI * (27 - 17 * t - 7 * t * t + 15 * t ** 3) ** 2;
  expect(trueVolume('vase') / volume).toBeCloseTo(1, 3);
});

test("the camera's JPEG is read back by another decoder", async () => {
  const image = render({ exhibit: { object: 'gear' }, lasers: [0], exposure: 1 });
  const { width, height, data } = await decodeImage(encodeFrame(image), 'frame');
  expect([width, height]).toEqual([412, 309]);
  expect(rms(Float32Array.from(data, (value, i) => value - image.data[i]))).toBeLessThan(3);
});
