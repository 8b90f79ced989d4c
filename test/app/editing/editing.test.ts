import { describe, expect, it } from 'vitest';
import { findPointsJob } from '../../../app/editing/find-points.ts';
import { applyEdit, currentStep, fingerprintOf, goToStep, startHistory } from '../../../app/editing/history.ts';
import { countMask, maskWhere, packMask, unpackMask } from '../../../app/editing/mask.ts';
import { placeCloud, standUpright, UNMOVED } from '../../../app/editing/placement.ts';
import { selectInOutline } from '../../../app/editing/select-outline.ts';
import { selectBelowPlane, selectOutsideCylinder } from '../../../app/editing/select-shape.ts';
import { findTurntable } from '../../../app/editing/turntable.ts';
import { seededRandom } from '../../../app/geometry/random.ts';
import { rotate, rotationFromVector, transformPositions } from '../../../app/geometry/rigid.ts';
import { dot, vec3At } from '../../../app/geometry/vec3.ts';
import { quietContext } from '../../../app/parallel/job.ts';
import { ballPoints, diskPoints } from './clouds.ts';

const find = (points, search) => findPointsJob.run({ positions: Float64Array.from(points), search }, quietContext());
const only = (count, ...indices) => maskWhere(count, (i) => indices.includes(i));

describe('the history', () => {
  it('packs masks of any length without loss', () => {
    const random = seededRandom(1);
    for (const count of [1, 7, 8, 9, 200_001]) {
      const mask = maskWhere(count, () => random.uniform() < 0.6);
      expect(Buffer.compare(unpackMask(packMask(mask), count), mask)).toBe(0);
    }
  });

  it('undoes and redoes, and forgets what was undone on a new edit', () => {
    let history = applyEdit(startHistory(4), { label: 'select', select: only(4, 0, 1) });
    history = applyEdit(history, { label: 'remove', remove: only(4, 1) });
    expect([...unpackMask(currentStep(history).selected, 4)]).toEqual([1, 0, 0, 0]);
    const undone = goToStep(history, 1);
    expect(currentStep(undone).removed).toBe('');
    expect(fingerprintOf(currentStep(undone))).not.toBe(fingerprintOf(currentStep(history)));
    expect(goToStep(undone, 9)).toEqual(history);
    const branched = applyEdit(undone, { label: 'other', remove: only(4, 3) });
    expect(branched.steps.map((step) => step.label)).toEqual(['Original', 'select', 'other']);
  });

  it('ignores an empty edit, refuses to remove everything, and always keeps the original', () => {
    let history = startHistory(200);
    expect(applyEdit(history, { label: '', remove: only(200) })).toBe(history);
    expect(() => applyEdit(history, { label: '', remove: maskWhere(200, () => true) })).toThrow(/every point/);
    for (let i = 0; i < 150; i++) history = applyEdit(history, { label: `${i}`, remove: only(200, i) });
    expect(countMask(unpackMask(currentStep(history).removed, 200))).toBe(150);
    expect(currentStep(goToStep(history, 0))).toEqual(startHistory(200).steps[0]);
  });

  it('composes units and up axis, carries the floor along, and leaves the original alone', () => {
    const cloud = { positions: Float64Array.of(0, 2, 0, 0, 1, 0) };
    let history = startHistory(2, { normal: [0, 1, 0], distance: 1 });
    history = applyEdit(history, { label: '', move: standUpright([0, 1, 0], [0, 0.5, 0]) });
    history = applyEdit(history, { label: '', move: { ...UNMOVED, scale: 10 } });
    const { placement, floor } = currentStep(history);
    expect([...placeCloud(placement, cloud).positions]).toEqual([0, 0, 15, 0, 0, 5].map((x) => expect.closeTo(x, 9)));
    expect([floor.normal[2], floor.distance]).toEqual([expect.closeTo(1), expect.closeTo(5)]);
    expect([...cloud.positions]).toEqual([0, 2, 0, 0, 1, 0]);
    expect(rotate(standUpright([0, 0, -1]).rotation, [0, 0, -1])[2]).toBeCloseTo(1, 12);
  });
});

describe('selecting', () => {
  it('takes what is inside a concave lasso, and nothing beyond the screen', () => {
    const corners = [
      [0, -50],
      [150, -50],
      [150, 50],
      [50, 50],
      [50, 100],
      [0, 100],
    ];
    const outline = {
      corners,
      width: 100,
      height: 100,
      clipFromWorld: [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1],
    };
    const points = Float64Array.of(-0.5, 0.5, 0, 0.5, 0.5, 9, -0.5, -0.5, 0, 0.5, -0.5, 0, 1.2, 0.5, 0, 0, 1.2, 0);
    expect([...selectInOutline(points, outline)]).toEqual([1, 1, 1, 0, 0, 0]);
  });

  it('crops to a cylinder and cuts at a plane', () => {
    const points = Float64Array.of(10, 0, 1, 13, 0, 1, 10, 1, 6, 10, 1, -1);
    expect([...selectOutsideCylinder(points, { x: 10, y: 0, radius: 2, bottom: 0, top: 5 })]).toEqual([0, 1, 1, 1]);
    expect([...selectBelowPlane(points, { normal: [0, 0, 1], distance: 2 })]).toEqual([1, 1, 0, 1]);
  });

  it('finds strays and small islands, and spares a second large part', async () => {
    const large = [...ballPoints(4000, 20, [0, 0, 0]), ...ballPoints(2000, 14, [60, 0, 0])];
    const strays = await find([...large, 0, 0, 45, 30, 30, 30], { kind: 'strays' });
    expect([countMask(strays), countMask(strays.subarray(6000))]).toEqual([2, 2]);
    const islands = await find([...large, ...ballPoints(90, 3, [0, 50, 0])], { kind: 'islands', share: 0.1 });
    expect([countMask(islands), countMask(islands.subarray(6000))]).toEqual([90, 90]);
  });

  it('grows a whole flat face from one place on it', async () => {
    const points = [...diskPoints(5000, 80, 0), ...ballPoints(3000, 20, [0, 0, 25])];
    const mask = await find(points, { kind: 'near-flat', seed: [60, 10, 0], reach: 0.3 });
    expect([countMask(mask), countMask(mask.subarray(0, 5000))]).toEqual([5000, 5000]);
  });
});

describe('the turntable', () => {
  const ball = ballPoints(4000, 25, [10, 0, 24]);

  it('is found in any pose, far from the origin, beside a larger wall', () => {
    const upright = { rotation: rotationFromVector([0, Math.PI / 2, 0]), translation: [-170, 0, 40] };
    const wall = transformPositions(upright, diskPoints(8000, 120, 0));
    const pose = { rotation: rotationFromVector([1.9, -0.7, 0.4]), translation: [5e5, 4e6, 300] };
    const scene = [...diskPoints(5000, 90, 15), ...ball, ...wall];
    const { plane, mask } = findTurntable(transformPositions(pose, scene));
    expect(dot(plane.normal, rotate(pose.rotation, [0, 0, 1]))).toBeGreaterThan(0.99999);
    expect(countMask(mask.subarray(0, 5000))).toBeGreaterThan(4990);
    expect(mask.subarray(5000, 9000).filter((gone, i) => gone && vec3At(ball, i)[2] > 0.5)).toHaveLength(0);
  });

  it("is not mistaken for a part's own flat face", () => {
    const lid = diskPoints(3000, 40, 0).map((value, k) => (k % 3 === 2 ? value + 6 : value));
    for (const points of [ball, [...diskPoints(3000, 40, 0), ...lid]])
      expect(() => findTurntable(Float64Array.from(points))).toThrow(/No turntable/);
  });
});

it('finds no turntable on a gently curved shell', () => {
  const shell = diskPoints(8000, 60, 0);
  for (let k = 0; k < shell.length; k += 3) shell[k + 2] += 8 * Math.cos(shell[k] / 25) * Math.cos(shell[k + 1] / 30);
  expect(() => findTurntable(Float64Array.from(shell))).toThrow(/No turntable/);
});
