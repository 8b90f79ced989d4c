import { describe, expect, it } from 'vitest';
import { InputError } from '../../../app/errors.ts';
import { sections } from '../../../app/fitting/sections/sections.ts';
import { rms } from '../../../app/geometry/statistics.ts';
import { massProperties } from '../../../app/metrology/mass-properties.ts';
import { curvePoints } from '../../../app/nurbs/evaluate-curve.ts';
import { breaksOf, evenBreaks, isClamped } from '../../../app/nurbs/knots.ts';
import { signedDistances } from '../../../app/nurbs/signed-distance.ts';
import { tessellate } from '../../../app/nurbs/tessellate.ts';
import { quietContext } from '../../../app/parallel/job.ts';
import { openEdges, volumeOf } from '../nurbs/shapes.ts';
import {
  cloudOf,
  errorOf,
  FLOOR,
  fruit,
  lowestOf,
  only,
  POSE,
  raised,
  run,
  starShape,
  tubeShape,
  worstKink,
} from './round-clouds.ts';

const upright = cloudOf(fruit, { count: 2000 });
const surfaceOf = ({ model }) => model.faces[0].surface;

it('skins a fruit in any pose into a smooth, watertight solid, closer to the truth than the points are', async () => {
  const { model } = await run(sections, cloudOf(fruit, { pose: POSE, count: 8000 }));
  const { surface } = model.faces[0];
  const mesh = tessellate(model.faces, 0.5);
  expect(model.solid && isClamped(surface.knotsU, 3) && isClamped(surface.knotsV, 3)).toBe(true);
  expect(errorOf(model, fruit, POSE)).toBeLessThan(0.008);
  expect(worstKink(surface)).toBeLessThan(1e-4);
  expect(openEdges(mesh)).toBe(0);
  expect(volumeOf(mesh)).toBeGreaterThan(0);
});

it('passes the skin through its sections', async () => {
  const { model } = await run(sections, upright, { settings: { count: 9, weights: true } });
  expect(model.curves).toHaveLength(9);
  const onSections = model.curves.flatMap((curve) => [...curvePoints(curve, evenBreaks(9))]);
  expect(rms(signedDistances(model.faces, onSections))).toBeLessThan(1e-3);
});

describe('an unseen underside', () => {
  it('is closed on the disk', async () => {
    const ball = raised(
      starShape((x) => 25 + x * x),
      25,
    );
    const { model, notes } = await run(sections, cloudOf(only(ball, ([, , z]) => z > 11)), { floor: FLOOR });
    const whole = await run(sections, cloudOf(ball), { settings: { refine: false } });
    expect(lowestOf(model)).toBeGreaterThanOrEqual(0);
    expect(lowestOf(model)).toBeLessThan(0.1);
    expect(massProperties(model.faces, true).volume / massProperties(whole.model.faces, true).volume).toBeCloseTo(
      1,
      1.7,
    );
    expect(notes.join()).toContain('underside');
  });

  it('is flat where the wall stands on the disk', async () => {
    const dome = only(
      starShape(() => 30),
      ([, , z]) => z > 0.3,
    );
    const { model } = await run(sections, cloudOf(dome, { count: 10_000 }), {
      floor: FLOOR,
      settings: { refine: false },
    });
    expect(lowestOf(model)).toBeGreaterThanOrEqual(0);
    expect(massProperties(model.faces, true).volume / (18_000 * Math.PI)).toBeCloseTo(1, 1.7);
    expect(
      errorOf(
        model,
        only(dome, (point) => point?.[2] > 2),
      ),
    ).toBeLessThan(0.03);
  });
});

it('follows a bend', async () => {
  const banana = (a, b) => {
    const [x, y, z] = starShape(() => 1)(a, b);
    return [(50 + 12 * x) * Math.cos(1.3 * z), 10 * y, (50 + 12 * x) * Math.sin(1.3 * z)];
  };
  const { model, notes } = await run(sections, cloudOf(banana, { pose: POSE, count: 8000 }), {
    settings: { refine: false },
  });
  expect(notes[0]).toContain('curved');
  expect(errorOf(model, banana, POSE)).toBeLessThan(0.02);
});

it('goes down into a stem well', async () => {
  const apple = starShape((_x, _y, z) => 35 - (z > 0 ? 13 : 6) * Math.exp(-14 * (1 - Math.abs(z))));
  const { model } = await run(sections, cloudOf(apple, { pose: POSE, count: 8000 }));
  expect(errorOf(model, apple, POSE)).toBeLessThan(0.02);
});

it.each([
  ['tube', 1],
  ['sheet', 0.4],
])('leaves a %s open, true to its very edge', async (form, share) => {
  const wall = tubeShape(70, (z, angle) => 20 + 3 * Math.sin(z / 12) + Math.cos(2 * angle));
  const { model, notes } = await run(
    sections,
    cloudOf((a, b) => wall(a, share * b), { pose: POSE }),
  );
  expect(model.solid).toBe(false);
  expect(notes.join()).toContain(form);
  expect(errorOf(model, (a, b) => wall(0.004 + 0.992 * Math.round(a), share * (0.01 + 0.98 * b)), POSE)).toBeLessThan(
    0.03,
  );
});

describe('settings', () => {
  it.each([
    { parameters: 'uniform', knots: 'uniform' },
    { parameters: 'chord', knots: 'averaged' },
    { parameters: 'centripetal', corrections: 3 },
    { degree: 2, skinDegree: 5 },
    { degree: 7, skinDegree: 2 },
    { degree: 1, skinDegree: 1 },
    { thickness: 1, corrections: 0 },
    { refine: true },
  ])('%o gives a good solid', async (settings) => {
    const fitted = await run(sections, upright, { settings });
    const { degreeU, degreeV } = surfaceOf(fitted);
    expect([degreeU, degreeV]).toEqual([settings.skinDegree ?? 3, settings.degree ?? 3]);
    expect(errorOf(fitted.model, fruit)).toBeLessThan(0.02);
    expect(openEdges(tessellate(fitted.model.faces, 0.5))).toBe(0);
  });

  it('puts averaged knots where the points are dense', async () => {
    const lopsided = cloudOf((a, b) => fruit(a, b ** 3));
    const { knotsV } = surfaceOf(await run(sections, lopsided, { settings: { knots: 'averaged' } }));
    const widths = breaksOf(knotsV, 3)
      .slice(1)
      .map((end, i) => end - knotsV[3 + i]);
    expect(Math.max(...widths)).toBeGreaterThan(3 * Math.min(...widths));
  });

  it('gains from positive weights and from corrections, on a fixed net', async () => {
    const lemon = starShape((x, y, z) => 1 / Math.hypot(x / 30, y / 17, z / 40));
    const fitWith = (settings) => run(sections, cloudOf(lemon), { control: [20, 11], settings });
    const [plain, weighted, corrected] = await Promise.all(
      [{ corrections: 0 }, { corrections: 0, weights: true }, { corrections: 8 }].map(fitWith),
    );
    const { countU, countV, weights } = surfaceOf(weighted);
    expect([countU, countV]).toEqual([20, 11]);
    expect(Math.min(...weights)).toBeGreaterThan(0);
    expect(errorOf(weighted.model, lemon)).toBeLessThan(0.8 * errorOf(plain.model, lemon));
    expect(errorOf(corrected.model, lemon)).toBeLessThan(0.8 * errorOf(plain.model, lemon));
  });

  it('cuts at the planes given, in the coordinates of the cloud as it came', async () => {
    const planes = evenBreaks(14, 72, 128);
    const { model } = await run(sections, upright, { origin: [0, 0, 100], settings: { planes } });
    const heights = model.curves.map((curve) => curvePoints(curve, evenBreaks(7)).filter((_, i) => i % 3 === 2));
    for (const plane of planes)
      expect(heights.some((own) => own.every((z) => Math.abs(z + 100 - plane) < 1e-6))).toBe(true);
    expect(errorOf(model, fruit)).toBeLessThan(0.03);
  });

  it('slices a loose tolerance more coarsely', async () => {
    const [fine, coarse] = await Promise.all(
      [0.026, 0.5].map((toleranceMm) => run(sections, upright, { toleranceMm })),
    );
    expect(surfaceOf(coarse).points.length).toBeLessThan(surfaceOf(fine).points.length / 2);
    expect(errorOf(coarse.model, fruit)).toBeLessThan(0.25);
  });

  it.each([
    { planes: [90] },
    { planes: [0], count: 5 },
    {
      axis: [
        [0, 0, 1],
        [0, 0, 1],
      ],
    },
    { planes: [0], form: 'tube' },
  ])('refuses %o', (settings) => expect(run(sections, upright, { settings })).rejects.toThrow(InputError));
});

it('copes with more control points than points, and with a hole', async () => {
  const holed = cloudOf(
    only(fruit, ([x, y, z]) => Math.hypot(x - 26, y, z) > 12),
    { count: 500 },
  );
  const { model } = await run(sections, holed, { control: [40, 40] });
  expect(errorOf(model, fruit)).toBeLessThan(0.15);
});

it('ends on a tolerance that the noise forbids, and shows its work on the way', async () => {
  const previews = [];
  const input = { cloud: upright, noiseMm: 0.02, toleranceMm: 1e-5, settings: {} };
  const { model } = await sections.fit(input, { ...quietContext(), preview: (own) => previews.push(own) });
  expect(errorOf(model, fruit)).toBeLessThan(0.012);
  expect(errorOf(previews[0], fruit)).toBeLessThan(0.5);
});

it('refuses a floor through the middle of the cloud', () =>
  expect(run(sections, upright, { floor: FLOOR })).rejects.toThrow(/below the disk/));

it('makes a sheet of exactly flat points, or says why not', async () => {
  const flat = cloudOf((a, b) => [40 * a, 30 * b, 0], { noise: 0, count: 400 });
  const outcome = await run(sections, flat).catch((error) => error);
  expect(outcome instanceof InputError || outcome.model.solid === false).toBe(true);
});
