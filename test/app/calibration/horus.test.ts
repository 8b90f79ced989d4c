import { expect, test } from 'vitest';
import { importHorus } from '../../../app/calibration/horus.ts';
import { InputError } from '../../../app/errors.ts';
import { transformPoint } from '../../../app/geometry/rigid.ts';
import { Sheet } from '../../../app/laser/sheet.ts';
import { project } from '../../../app/scan/camera.ts';
import { rigSchema } from '../../../app/scan/rig.ts';
import { importRig } from '../../../main/calibration/import-rig.ts';
import { horusSettings } from './horus-settings.ts';

const bytesOf = (value) => new TextEncoder().encode(JSON.stringify(value));
const imported = (changes) => importHorus(bytesOf(horusSettings(changes)), 'settings.json');
const close = (values) => values.map((value) => expect.closeTo(value, 6));

test('a pixel gives the point that Horus would give, but for the zero of the angle', () => {
  const { rig, board } = imported();
  const ray = [(400 - 478) / 1431, (700 - 642) / 1429, 1];
  const [x, y, z] = ray.map((part) => (part * 164) / (-0.866 * ray[0] + 0.5));
  const point = new Sheet(rig, 0).pointAt(400, 700);
  expect([Math.hypot(point[0], point[1]), point[2]]).toEqual(close([Math.hypot(320 - z, x + 5), 90 - y]));
  expect(rig.camera).toMatchObject({ width: 960, height: 1280, distortion: [0, 0, 0, 0, 0] });
  expect(board).toEqual({ columns: 11, rows: 6, square: 13, height: 37 });
});

test.each([true, false])("the rig for the camera's own pictures sees the same points (hflip %s)", (flipped) => {
  const { rig, unturned } = imported({ use_distortion: true, camera_hflip: flipped });
  const point = new Sheet(rig, 1).pointAt(600, 500);
  const mirrored = flipped ? point : [point[0], -point[1], point[2]];
  const pixel = [500, flipped ? 959 - 600 : 600];
  expect(project(unturned.camera, transformPoint(unturned.disk, mirrored))).toEqual(close(pixel));
  expect(new Sheet(unturned, 1).pointAt(...pixel)).toEqual(close(mirrored));
  expect(rigSchema.parse(unturned).disk.reversed).toBe(flipped ? undefined : true);
});

test("a station that turns its webcam upright gets Horus's own numbers", () => {
  const { camera } = importRig(bytesOf(horusSettings()), 'settings.json', { camera: { kind: 'webcam', rotation: 90 } });
  expect(camera).toMatchObject({ width: 960, fx: 1431, cx: 478, cy: 642 });
});

test('what was never calibrated is said', () => {
  const camera_matrix = [
    [1430, 0, 480],
    [0, 1430, 620],
    [0, 0, 1],
  ];
  const { rig } = imported({ camera_matrix, translation_vector: [0, 0, 0], distance_left: 0 });
  expect(rig.disk).toBeUndefined();
  expect(rig.calibration.quality.grade).toBe('poor');
  expect(rig.calibration.quality.advice.join(' ')).toMatch(/default values.*disk was never.*left laser was never/);
});

test('another file is refused by name', () => {
  const profile = () => importHorus(bytesOf({ profile_settings: {} }), 'profile.json');
  expect(profile).toThrow(InputError);
  expect(profile).toThrow(/profile.json .* calibration_settings is missing/);
  expect(() => imported({ camera_matrix: [1, 2] })).toThrow(/camera_matrix/);
});
