import occtImport from 'occt-import-js';
import rhino3dm from 'rhino3dm';
import { STLLoader } from 'three/addons/loaders/STLLoader.js';
import { describe, expect, it } from 'vitest';
import { InputError } from '../../../app/errors.ts';
import { boundsOf } from '../../../app/geometry/cloud.ts';
import { summariseDeviation } from '../../../app/metrology/deviation.ts';
import { massProperties } from '../../../app/metrology/mass-properties.ts';
import { faceBounds } from '../../../app/metrology/model-mesh.ts';
import { subSurface } from '../../../app/nurbs/edit-surface.ts';
import { lineCurve } from '../../../app/nurbs/primitives.ts';
import { signedDistances } from '../../../app/nurbs/signed-distance.ts';
import { exportModel } from '../../../main/cad/export-model.ts';
import { readReference } from '../../../main/cad/read-reference.ts';
import { meshShape } from '../../../native-bridge/occt/mesh-shape.ts';
import { readStepReference } from '../../../native-bridge/occt/read-reference.ts';
import { withOcct } from '../../../native-bridge/occt/session.ts';
import {
  ball,
  cornersOf,
  enclosedVolume,
  isWatertight,
  placed,
  plate,
  ring,
  sheet,
} from '../../support/exact-models.ts';
import { KERNEL_SHAPES, kernelModel } from '../../support/kernel-models.ts';

const NAME = "O'Neil's; #1=$& \\ 梨🍐\nEND-ISO";
const silent = { print: () => {}, printErr: () => {} };
const [occt, rhino] = await Promise.all([occtImport(silent), rhino3dm()]);
const write = (model, fileName) => exportModel({ name: NAME, model }, fileName);
const fine = { linearDeflectionType: 'absolute_value', linearDeflection: 0.03, angularDeflection: 0.3 };
const volumeIn = ({ meshes }) =>
  enclosedVolume(meshes.flatMap((mesh) => [...cornersOf(mesh.attributes.position.array, mesh.index.array)]));

/** The plate with one wall in two halves, so that the caps' sides each meet two edges. */
function splitPlate() {
  const { model, volume } = plate();
  const halves = [
    [0, 0.4],
    [0.4, 1],
  ].map((range) => ({ surface: subSurface(model.faces[0].surface, range, [0, 1]) }));
  return { model: { ...model, faces: [...halves, ...model.faces.slice(1)] }, volume };
}

const solids = Object.entries({
  'a ball': ball(),
  'a ring': ring(),
  'a plate': plate(),
  'a plate with a split wall': splitPlate(),
});
const kernel = {};
for (const name of Object.keys(KERNEL_SHAPES)) kernel[name] = await kernelModel(name);

describe.each([...solids, ...Object.entries(kernel)])('%s', (_, { model, volume }) => {
  it('is one solid of its volume in STEP', async () => {
    const bytes = await write(model, 'a.step');
    expect(new TextDecoder().decode(bytes).match(/MANIFOLD_SOLID_BREP|BREP_WITH_VOIDS/g)).toHaveLength(1);
    expect(volumeIn(occt.ReadStepFile(bytes, fine)) / volume).toBeCloseTo(1, 2);
  });

  it('encloses its volume in IGES', async () => {
    expect(volumeIn(occt.ReadIgesFile(await write(model, 'a.igs'), fine)) / volume).toBeCloseTo(1, 2);
  });

  it('is watertight and within the chord error in STL', async () => {
    const bytes = await exportModel({ name: NAME, model }, 'a.stl', { chordMm: 0.1 });
    const { array } = new STLLoader().parse(bytes.buffer).attributes.position;
    expect(isWatertight(array)).toBe(true);
    const middles = array.map((value, i) => (value + array[i % 9 < 6 ? i + 3 : i - 6]) / 2);
    expect(summariseDeviation(signedDistances(model.faces, middles)).max).toBeLessThan(0.1);
  });

  it('is a valid, closed polysurface in 3DM', async () => {
    const brep = rhino.File3dm.fromByteArray(await write(model, 'a.3dm'))
      .objects()
      .get(0)
      .geometry();
    expect([brep.isValid, brep.isSolid, brep.faces().count]).toEqual([true, true, model.faces.length]);
  });
});

it('keeps an open, trimmed sheet open and whole', async () => {
  const { model } = sheet(12, true);
  const back = await readReference(await write(model, 'a.stp'), 'a.stp');
  expect(back.solid).toBe(false);
  expect(massProperties(back.faces, false).area).toBeCloseTo(massProperties(model.faces, false).area, 2);
});

it('keeps a model at map coordinates in its place in STEP', async () => {
  const model = placed(plate().model, [412345678.901, 5432198765.432, 120000.5]);
  const back = await readReference(await write(model, 'a.step'), 'a.step');
  const [wanted, found] = [model, back].map(({ faces }) => massProperties(faces, true).centroid);
  expect(found).toEqual(wanted.map((value) => expect.closeTo(value, 4)));
});

it('sews a seam whose weights differ in the last bit', async () => {
  const { surface } = ball().model.faces[0];
  const weights = surface.weights.map((weight, at) => (at < surface.countV ? weight * (1 + 1e-15) : weight));
  const step = await write({ faces: [{ surface: { ...surface, weights } }], solid: true }, 'a.step');
  expect(new TextDecoder().decode(step)).toContain('MANIFOLD_SOLID_BREP');
});

it('refuses to call faces with a gap a solid', async () => {
  const { model } = plate();
  await expect(write({ ...model, faces: model.faces.slice(1) }, 'a.step')).rejects.toThrow(/make no solid/);
});

it('keeps the name as text in STEP and IGES', async () => {
  const { model } = plate();
  expect(occt.ReadStepFile(await write(model, 'a.step'), null).root.children[0].name).toBe(NAME.replace('\n', ' '));
  const iges = await write(model, 'a.iges');
  expect(
    new TextDecoder()
      .decode(iges)
      .trimEnd()
      .split('\n')
      .filter((line) => !/^[ -~]{72}[SGDPT][ \d]{7}$/.test(line)),
  ).toEqual([]);
  expect(occt.ReadIgesFile(iges, null).root.children[0].name).toBe("O'Neil's; #1=$& \\ __ END-ISO");
});

it('writes the exact surface, the curves, the name and the unit to 3DM', async () => {
  const model = { ...ball(20).model, curves: [lineCurve([0, 0, 0], [1, 2, 3])] };
  const file = rhino.File3dm.fromByteArray(await write(model, 'a.3dm'));
  const [solid, curve] = [0, 1].map((i) => file.objects().get(i));
  expect(file.settings().modelUnitSystem).toBe(rhino.UnitSystem.Millimeters);
  expect(solid.attributes().name).toBe(NAME.replace('\n', ' '));
  expect(Math.hypot(...solid.geometry().faces().get(0).pointAt(0.31, 0.77))).toBeCloseTo(20, 10);
  expect(solid.geometry().getBoundingBox().max).toEqual(
    boundsOf(faceBounds(model)).max.map((value) => expect.closeTo(value, 6)),
  );
  expect(curve.geometry().pointAtEnd).toEqual([1, 2, 3]);
});

it('lists the formats for a name that has none', async () => {
  await expect(write(ball().model, 'a.dwg')).rejects.toThrow(/a.dwg.*\.step, \.igs, \.3dm/);
});

describe('out of the CAD kernel', () => {
  it.each(Object.keys(KERNEL_SHAPES))('converts %s to faces of the same volume, also out of STEP', async (name) => {
    const { model, volume, step } = kernel[name];
    for (const { faces } of [model, await readStepReference(step, 'a.step')])
      expect(massProperties(faces, true).volume / volume).toBeCloseTo(1, 5);
  });

  it('reads a STEP file in metres as millimetres', async () => {
    const { volume, step } = kernel['a cube with a cavity'];
    const inMetres = new TextEncoder().encode(new TextDecoder().decode(step).replace('.MILLI.', '$'));
    const { faces } = await readStepReference(inMetres, 'a.step');
    expect(massProperties(faces, true).volume / volume / 1e9).toBeCloseTo(1, 5);
  });

  it('meshes a shape facing outward', async () => {
    const { positions, triangles } = await withOcct((occt) =>
      meshShape(occt, KERNEL_SHAPES['a cube with a cavity'](occt.oc), 0.02),
    );
    expect(enclosedVolume(cornersOf(positions, triangles)) / (8000 - (500 / 3) * Math.PI)).toBeCloseTo(1, 2);
  });

  it('refuses a STEP file that is cut short or is something else, and then reads a good one', async () => {
    const { step } = kernel['a cube with a cavity'];
    for (const bytes of [step.subarray(0, step.length >> 1), new TextEncoder().encode('solid'), new Uint8Array()])
      await expect(readStepReference(bytes, 'part.step')).rejects.toThrow(InputError);
    expect((await readStepReference(step, 'part.step')).solid).toBe(true);
  });
});
