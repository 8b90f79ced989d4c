import { expect, test } from 'vitest';
import { filterPoints } from '../../../app/geometry/cloud.ts';
import { distance, vec3At } from '../../../app/geometry/vec3.ts';
import { showModel } from '../../../renderer/fitting/show-model.ts';
import { ballPoints } from '../../app/editing/clouds.ts';
import { ball, plate } from '../../support/exact-models.ts';

test('a ball has its curvature everywhere, its deviation where it was seen, and an inferred underside', () => {
  const all = Float64Array.from(ballPoints(8000, 20, [0, 0, 0]));
  const { positions } = filterPoints({ positions: all }, (i) => all[3 * i + 2] > -12);
  const shown = showModel(ball(20).model, positions, new Float32Array(positions.length / 3).fill(0.25));
  const heights = Array.from(shown.curvature, (_, i) => shown.mesh.positions[3 * i + 2]);
  expect(shown.curvature.every((value) => Math.abs(value - 1 / 20) < 1e-5)).toBe(true);
  expect(heights.every((z, i) => z > -15 || shown.inferred[i] === 1)).toBe(true);
  expect(heights.every((z, i) => z < -9 || (shown.inferred[i] === 0 && shown.deviation[i] === 0.25))).toBe(true);
});

test('flat faces get enough vertices to carry a map', () => {
  const { mesh, display } = showModel(plate().model, Float64Array.of(0, 0, 0), Float32Array.of(0));
  const side = (corner) => {
    const next = corner - (corner % 3) + ((corner + 1) % 3);
    return distance(vec3At(mesh.positions, mesh.triangles[corner]), vec3At(mesh.positions, mesh.triangles[next]));
  };
  const longest = mesh.triangles.reduce((most, _, corner) => Math.max(most, side(corner)), 0);
  expect(longest).toBeLessThan(distance(display.bounds.min, display.bounds.max) / 20);
});
