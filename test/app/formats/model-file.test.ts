import { expect, it } from 'vitest';
import { InputError } from '../../../app/errors.ts';
import { decodeModel, encodeModel } from '../../../app/formats/model-file.ts';
import { placed, plate } from '../../support/exact-models.ts';

const model = placed(plate().model, [4.1e8, 5.3e9, 0.1]);
const text = new TextDecoder().decode(encodeModel(model));

it('reads every number back exactly', () => {
  expect(decodeModel(encodeModel(model), 'plate.tsm')).toEqual(model);
});

it.each([
  ['cut short', text.slice(0, 500), /plate.tsm is not a whole Turnstone model/],
  ['of another kind', '{"format":"turnstone-rig","version":1}', /plate.tsm is not a whole Turnstone model/],
  ['newer', text.replace('"version":1', '"version":2'), /version 2.*Update Turnstone/],
  [
    'missing a knot',
    text.replace('"knotsU":{"float64":[0,', '"knotsU":{"float64":['),
    /damaged at model.faces.0.surface/,
  ],
  [
    'holding a null',
    text.replace('"knotsU":{"float64":[0,', '"knotsU":{"float64":[null,'),
    /damaged at model.faces.0.surface.knotsU/,
  ],
])('refuses a file that is %s', (_, contents, message) => {
  const read = () => decodeModel(new TextEncoder().encode(contents), 'plate.tsm');
  expect(read).toThrow(InputError);
  expect(read).toThrow(message);
});
