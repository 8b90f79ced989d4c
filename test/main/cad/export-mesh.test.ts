import { validateBytes } from 'gltf-validator';
import { DOMParser } from 'linkedom';
import { ThreeMFLoader } from 'three/addons/loaders/3MFLoader.js';
import { GLTFLoader } from 'three/addons/loaders/GLTFLoader.js';
import { OBJLoader } from 'three/addons/loaders/OBJLoader.js';
import { PLYLoader } from 'three/addons/loaders/PLYLoader.js';
import { STLLoader } from 'three/addons/loaders/STLLoader.js';
import { describe, expect, it, vi } from 'vitest';
import { InputError } from '../../../app/errors.ts';
import { readPoints } from '../../../app/formats/read-points.ts';
import { dot, normalise, vec3At } from '../../../app/geometry/vec3.ts';
import { signedDistances } from '../../../app/nurbs/signed-distance.ts';
import { exportModel } from '../../../main/cad/export-model.ts';
import { ball, ballPoints, enclosedVolume, isWatertight, placed, plate } from '../../support/exact-models.ts';

vi.stubGlobal('DOMParser', DOMParser);

const geometryIn = (scene) => scene.getObjectByProperty('type', 'Mesh').geometry;

/** Each gives millimetres with z up. */
const READERS = {
  stl: (buffer) => new STLLoader().parse(buffer),
  obj: (buffer) => geometryIn(new OBJLoader().parse(new TextDecoder().decode(buffer))),
  ply: (buffer) => new PLYLoader().parse(buffer),
  '3mf': (buffer) => geometryIn(new ThreeMFLoader().parse(buffer)),
  glb: async (buffer) =>
    geometryIn((await new GLTFLoader().parseAsync(buffer, '')).scene)
      .scale(1000, 1000, 1000)
      .rotateX(Math.PI / 2),
};

const write = (subject, format, options) =>
  exportModel({ name: '<a & "b">\nv 1 2 3\\', ...subject }, `a.${format}`, options);

async function readBack(subject, format, options) {
  const geometry = await READERS[format]((await write(subject, format, options)).slice().buffer);
  return (geometry.index ? geometry.toNonIndexed() : geometry).attributes;
}

describe.each(Object.keys(READERS))('%s', (format) => {
  it('holds a plate watertight, facing outward, in its unit and with z up', async () => {
    const { model, volume } = plate();
    const { array } = (await readBack({ model }, format)).position;
    expect(isWatertight(array)).toBe(true);
    expect(enclosedVolume(array) / volume).toBeCloseTo(1, 3);
    expect(Math.max(...array.filter((_, i) => i % 3 === 2))).toBeCloseTo(10, 4);
  });
});

it.each(['stl', 'obj', 'glb'])('has outward normals in %s', async (format) => {
  const { position, normal } = await readBack(ball(), format, { chordMm: 0.1 });
  const facing = Array.from({ length: position.count }, (_, i) =>
    dot(normalise(vec3At(position.array, i)), vec3At(normal.array, i)),
  );
  expect(Math.min(...facing)).toBeGreaterThan(0.98);
});

it('refuses a chord error that it could not reach', async () => {
  await expect(write(ball(), 'stl', { chordMm: 1e-7 })).rejects.toThrow(InputError);
});

it.each(['stl', 'obj', 'ply'])('keeps map coordinates in %s', async (format) => {
  const model = placed(plate().model, [412345678.901, 5432198765.432, 120000.5]);
  const { cloud } = readPoints(await write({ model }, format), `a.${format}`);
  expect(Math.max(...signedDistances(model.faces, cloud.positions).map(Math.abs))).toBeLessThan(1e-3);
});

describe('colours', () => {
  const positions = ballPoints(5000, 20);
  const colours = Uint8Array.from(positions, (_, i) => (i % 3 === (positions[i - (i % 3) + 2] > 0 ? 0 : 1) ? 255 : 0));
  const distances = Float32Array.from({ length: 5000 }, (_, i) => Math.sign(positions[3 * i + 2]) * 0.1);
  const subject = { ...ball(20), cloud: { positions, colours }, distances };
  const colourNear = ({ position, color }, z) => {
    const i = Array.from({ length: position.count }, (_, k) => position.getZ(k)).findIndex(
      (height) => Math.abs(height - z) < 2,
    );
    return [color.getX(i), color.getY(i), color.getZ(i)];
  };

  it.each(['glb', 'ply'])('come from the cloud in %s', async (format) => {
    const attributes = await readBack(subject, format, { chordMm: 0.1 });
    expect([colourNear(attributes, 15), colourNear(attributes, -15)]).toEqual([
      [1, 0, 0],
      [0, 1, 0],
    ]);
  });

  it('show the deviation in a valid GLB when the cloud has none', async () => {
    const plain = { ...subject, cloud: { positions } };
    const attributes = await readBack(plain, 'glb', { chordMm: 0.1 });
    const [outside, inside] = [colourNear(attributes, 15), colourNear(attributes, -15)];
    expect([outside[0] > outside[2], inside[0] < inside[2]]).toEqual([true, true]);
    expect((await validateBytes(await write(plain, 'glb', { chordMm: 0.1 }))).issues.messages).toEqual([]);
  });
});
