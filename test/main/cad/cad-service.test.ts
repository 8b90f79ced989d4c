import { expect, it } from 'vitest';
import { cadCalls } from '../../../app/contract/cad.ts';
import { cadService } from '../../../main/cad/cad-service.ts';
import { plate } from '../../support/exact-models.ts';

const { model } = plate();
const request = { name: 'plate', model, fileName: 'plate.stl' };

function call(name, input) {
  const watcher = { signal: new AbortController().signal, onProgress: () => {}, onPreview: () => {} };
  return cadService({})[name](cadCalls[name].input.parse(input), watcher);
}

it('exports on a worker, and reads the result back as a reference in the unit given', async () => {
  const bytes = await call('cad.export', request);
  const { positions } = await call('cad.readReference', { fileName: 'plate.stl', bytes, unit: 'cm' });
  expect(Math.max(...positions)).toBeCloseTo(300, 4);
});

it.each([
  [
    'a net that does not match its knots',
    { model: { ...model, faces: [{ surface: { ...model.faces[0].surface, countU: 3 } }] } },
  ],
  ['distances of another cloud', { cloud: { positions: new Float64Array(9) }, distances: new Float32Array(2) }],
  ['a chord error of zero', { options: { chordMm: 0 } }],
  ['a scan outside the library', { scanId: '../other' }],
])('refuses %s', (_, change) => {
  expect(cadCalls['cad.export'].input.safeParse({ ...request, ...change }).success).toBe(false);
});
