import { describe, expect, it } from 'vitest';
import * as edit from '../../../app/nurbs/edit-curve.ts';
import { editSurface, isoCurve, subSurface } from '../../../app/nurbs/edit-surface.ts';
import { CurveEvaluator, curvePoints, isClosedCurve } from '../../../app/nurbs/evaluate-curve.ts';
import { SurfaceEvaluator } from '../../../app/nurbs/evaluate-surface.ts';
import { fitCurve, interpolateCurve, parametersOf } from '../../../app/nurbs/fit-curve.ts';
import { evenBreaks, isClamped } from '../../../app/nurbs/knots.ts';
import { arcCurve, circleCurve, lineCurve } from '../../../app/nurbs/primitives.ts';
import { largestGap, randomCurve, randomSurface, sphereSurface } from './shapes.ts';

const T = evenBreaks(37);
const gapBetween = (a, b, at = T) => largestGap(curvePoints(a, at), curvePoints(b, at));

describe.each([1, 2, 3, 5, 7])('a rational curve of degree %i', (degree) => {
  const curve = randomCurve(degree, degree);

  it('has the derivatives of its points', () => {
    const evaluator = new CurveEvaluator(curve);
    const [before, at, after] = [-1e-6, 0, 1e-6].map((step) => evaluator.evaluate(0.6 + step).slice());
    expect(
      largestGap(
        after.slice(0, 6).map((value, k) => (value - before[k]) / 2e-6),
        at.slice(3),
      ),
    ).toBeLessThan(1e-5);
  });

  it('keeps its shape under every change of basis', () => {
    expect(gapBetween(curve, edit.insertKnots(curve, [0.001, 0.5, 0.77]))).toBeLessThan(1e-10);
    expect(gapBetween(curve, edit.elevateDegree(curve, degree + 2))).toBeLessThan(1e-10);
    expect(gapBetween(curve, edit.makeCompatible([curve, randomCurve(4, 9, [0, 0.3, 2])])[0])).toBeLessThan(1e-10);
    expect(
      gapBetween(curve, edit.joinCurves([edit.subCurve(curve, 0, 0.37), edit.subCurve(curve, 0.37, 1)])),
    ).toBeLessThan(1e-10);
    expect(largestGap(curvePoints(edit.reverseCurve(curve), T.toReversed()), curvePoints(curve, T))).toBeLessThan(
      1e-10,
    );
  });

  it('goes between periodic and clamped forms', () => {
    const periodic = edit.periodicCurve(degree, [0, 0.1, 0.2, 0.5, 0.7, 1], 3, curve.points, curve.weights);
    const clamped = edit.clampCurve(periodic);
    expect(isClosedCurve(clamped) && isClamped(clamped.knots, degree)).toBe(true);
    expect(gapBetween(periodic, clamped)).toBeLessThan(1e-10);
    expect(gapBetween(periodic, edit.insertKnots(periodic, [0.05, 0.9]))).toBeLessThan(1e-10);
    expect(largestGap(edit.unclampCurve(clamped).points, periodic.points)).toBeLessThan(1e-7);
  });

  it.each([false, true])('is interpolated, closed: %s', (closed) => {
    const points = curvePoints(circleCurve([1, 2], 5), [0, 0.1, 0.15, 0.3, 0.4, 0.55, 0.6, 0.7, 0.8, 0.9]);
    const through = interpolateCurve(points, 2, { degree, closed });
    expect(largestGap(curvePoints(through, parametersOf(points, 2, 'chord', closed)), points)).toBeLessThan(1e-8);
  });

  it('is recovered from its points', () => {
    const at = evenBreaks(200);
    const options = { degree, breaks: [0, 0.1, 0.35, 0.4, 0.8, 1], weights: curve.weights, smoothing: 0 };
    expect(gapBetween(curve, fitCurve(curvePoints(curve, at), 3, at, options))).toBeLessThan(1e-8);
  });
});

it('bridges spans that have no data', () => {
  const at = [0, 0.01, 0.02, 0.99, 1];
  const line = lineCurve([0, 0], [10, 5]);
  expect(gapBetween(line, fitCurve(curvePoints(line, at), 2, at, { degree: 3, breaks: evenBreaks(20) }))).toBeLessThan(
    1e-5,
  );
});

it('spaces a row that is collapsed to a pole evenly', () => {
  expect([...parametersOf(new Float64Array(9), 3, 'chord')]).toEqual([0, 0.5, 1]);
});

it('makes exact arcs, and spheres with outward normals at the poles too', () => {
  const arc = new CurveEvaluator(arcCurve([0, 0], 3, 1, -4));
  for (const t of T) expect(Math.hypot(...arc.point(t))).toBeCloseTo(3, 12);
  const sphere = new SurfaceEvaluator(sphereSurface(2));
  for (const v of T) {
    const normal = sphere.evaluateNormal(0.3, v).map((value) => 2 * value);
    expect(largestGap(normal, sphere.point(0.3, v))).toBeLessThan(1e-4);
  }
});

describe('a rational surface', () => {
  const surface = randomSurface(4);
  const evaluator = new SurfaceEvaluator(surface);

  it('has the derivatives of its points', () => {
    const at = (u, v) => [...evaluator.evaluate(0.6 + u, 0.3 + v, 2)];
    const slope = (u, v) =>
      at(u, v)
        .slice(0, 9)
        .map((value, k) => (value - at(-u, -v)[k]) / 2e-6);
    const s = at(0, 0);
    expect(largestGap(slope(1e-6, 0), [...s.slice(3, 6), ...s.slice(9, 15)])).toBeLessThan(1e-5);
    expect(largestGap(slope(0, 1e-6), [...s.slice(6, 9), ...s.slice(12, 18)])).toBeLessThan(1e-5);
  });

  it('keeps its shape when edited', () => {
    const raised = editSurface(surface, 'v', (rows) => edit.elevateDegree(rows, 4));
    const part = new SurfaceEvaluator(subSurface(raised, [0.2, 0.9], [0.1, 0.7]));
    expect(largestGap(part.point(0.5, 0.6), evaluator.point(0.5, 0.6))).toBeLessThan(1e-10);
    expect(largestGap(curvePoints(isoCurve(surface, 'v', 0.6), [0.5]), evaluator.point(0.5, 0.6))).toBeLessThan(1e-10);
  });
});
