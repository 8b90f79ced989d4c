import { expect, test } from 'vitest';
import { CLOSED, clampedSurfaceOf, netThrough } from '../../../app/fitting/surface/net.ts';
import { massProperties } from '../../../app/metrology/mass-properties.ts';
import { cutForCad } from '../../../app/nurbs/cut-for-cad.ts';
import { evenBreaks } from '../../../app/nurbs/knots.ts';
import { exportModel } from '../../../main/cad/export-model.ts';
import { reopenStep } from '../../support/solid.ts';

const onBall = (u, v) =>
  [
    Math.sin(Math.PI * u) * Math.cos(2 * Math.PI * v),
    Math.sin(Math.PI * u) * Math.sin(2 * Math.PI * v),
    Math.cos(Math.PI * u),
  ].map((value) => 20 * value);

test.each([
  [12, 2],
  [40, 9],
])('a ball of %i spans each way is %i faces, and reopens as one solid with real edges', async (spans, count) => {
  const face = {
    surface: clampedSurfaceOf(
      netThrough({ ...CLOSED, breaksU: evenBreaks(spans), breaksV: evenBreaks(spans) }, onBall),
    ),
  };
  const { volume } = massProperties([face], true);
  expect(cutForCad(face)).toHaveLength(count);
  expect(massProperties(cutForCad(face), true).volume / volume).toBeCloseTo(1, 7);
  const step = await exportModel({ name: 'ball', model: { faces: [face], solid: true } }, 'ball.step');
  expect(new TextDecoder().decode(step)).not.toContain('VERTEX_LOOP');
  const reopened = await reopenStep(step);
  expect(reopened.solids).toBe(1);
  expect(reopened.volume / volume).toBeCloseTo(1, 2);
});
