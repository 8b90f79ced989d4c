import { expect, it } from 'vitest';
import { InputError } from '../../../app/errors.ts';
import { massProperties } from '../../../app/metrology/mass-properties.ts';
import { meshShape } from '../../../native-bridge/occt/mesh-shape.ts';
import { readStepReference } from '../../../native-bridge/occt/read-reference.ts';
import { withOcct } from '../../../native-bridge/occt/session.ts';
import { cornersOf, enclosedVolume } from '../../support/exact-models.ts';
import { KERNEL_SHAPES, kernelModel } from '../../support/kernel-models.ts';

it.each(Object.keys(KERNEL_SHAPES))('converts %s to faces of the same volume, also out of STEP', async (name) => {
  const { model, volume, step } = await kernelModel(name);
  for (const { faces } of [model, await readStepReference(step, 'a.step')])
    expect(massProperties(faces, true).volume / volume).toBeCloseTo(1, 5);
});

it('reads a STEP file in metres as millimetres', async () => {
  const { volume, step } = await kernelModel('a cube with a cavity');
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
  const { step } = await kernelModel('a cube with a cavity');
  for (const bytes of [step.subarray(0, step.length >> 1), new TextEncoder().encode('solid'), new Uint8Array()])
    await expect(readStepReference(bytes, 'part.step')).rejects.toThrow(InputError);
  expect((await readStepReference(step, 'part.step')).solid).toBe(true);
});
