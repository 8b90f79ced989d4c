import { expect, it } from 'vitest';
import { splitLongSides } from '../../../app/geometry/split-long-sides.ts';
import { stitch } from '../../../app/geometry/stitch.ts';
import { tessellateFace } from '../../../app/nurbs/tessellate.ts';
import { cornersOf, enclosedVolume, isWatertight, plate } from '../../support/exact-models.ts';

const { model, volume } = plate();
const closed = ({ positions, triangles }) => isWatertight(cornersOf(positions, triangles));

it('joins patches that meet at different vertices, with no filler', () => {
  const patches = model.faces.map((face, i) => splitLongSides(tessellateFace(face, 0.004 * (i + 1)), 6 + 3 * i));
  const mesh = stitch(patches, 0.03, false);
  expect(closed(mesh)).toBe(true);
  expect(enclosedVolume(cornersOf(mesh.positions, mesh.triangles)) / volume).toBeCloseTo(1, 3);
});

it('closes a crack that is wider than the chord error, but only for a solid', () => {
  const patches = model.faces.map((face) => tessellateFace(face, 0.001));
  patches[0].positions = patches[0].positions.map((value, i) => (i % 3 === 1 ? value - 0.01 : value));
  expect(closed(stitch(patches, 0.001, false))).toBe(false);
  expect(closed(stitch(patches, 0.001, true))).toBe(true);
});

it('fills a sliver that no patch covers', () => {
  const patches = model.faces.map((face) => tessellateFace(face, 0.01));
  patches[5].triangles = patches[5].triangles.slice(3);
  const mesh = stitch(patches, 0.01, true);
  expect(closed(mesh)).toBe(true);
  expect(enclosedVolume(cornersOf(mesh.positions, mesh.triangles)) / volume).toBeCloseTo(1, 3);
});
