import { expect, it } from 'vitest';
import { cylindrical } from '../../../app/fitting/cylindrical/cylindrical.ts';
import { sections } from '../../../app/fitting/sections/sections.ts';
import { spherical } from '../../../app/fitting/spherical/spherical.ts';
import { stepOfModel } from '../../../native-bridge/occt/models.ts';
import { partsOf, withOcct } from '../../../native-bridge/occt/session.ts';
import { readStep } from '../../../native-bridge/occt/step.ts';
import { cloudOf, fruit, POSE, run, tubeShape } from './round-clouds.ts';

it.each([
  ['a rational skin', sections, fruit, { weights: true }],
  ['a spherical product', spherical, fruit, {}],
  ['a knob', spherical, fruit, { knob: true, extent: 'whole' }],
  ['a capped tube', cylindrical, tubeShape(40, (z, angle) => 15 + z / 20 + Math.cos(2 * angle)), { ends: 'capped' }],
])('%s keeps its seam through STEP, as one valid solid', async (_, method, shape, settings) => {
  const { model } = await run(method, cloudOf(shape, { pose: POSE, count: 1000 }), { settings, toleranceMm: 0.3 });
  const bytes = await stepOfModel(model, 'part');
  await withOcct((occt) => {
    const read = readStep(occt, bytes, 'part.step');
    expect(partsOf(occt, read, occt.oc.TopAbs_ShapeEnum.TopAbs_SOLID)).toHaveLength(1);
    expect(occt.keep(new occt.oc.BRepCheck_Analyzer(read, true, false, false)).IsValid()).toBe(true);
  });
});
