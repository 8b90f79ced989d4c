import { Vector3 } from 'three';
import { describe, expect, it } from 'vitest';
import { maskWhere } from '../../../app/editing/mask.ts';
import { drawingOrder, nextBudget } from '../../../renderer/viewport/engine/detail.ts';
import {
  cameraFor,
  frame,
  HOME_VIEW,
  orbit,
  roundStep,
  STANDARD_VIEWS,
  zoom,
} from '../../../renderer/viewport/engine/view.ts';

const box = { min: [500_000_000, 4_000_000_000, 0], max: [500_000_060, 4_000_000_050, 90] };
const onScreen = (view, point, orthographic) => new Vector3(...point).project(cameraFor(view, 1.5, orthographic, box));

describe.each([false, true])('the view in map coordinates, orthographic: %s', (orthographic) => {
  const view = frame(HOME_VIEW, box, 1.5);

  it('shows the whole box from every standard direction', () => {
    for (const direction of Object.values(STANDARD_VIEWS)) {
      for (const corner of [box.min, box.max])
        expect(
          Math.max(
            ...onScreen({ ...view, ...direction }, corner, orthographic)
              .toArray()
              .map(Math.abs),
          ),
        ).toBeLessThan(1);
    }
  });

  it('keeps the pivot and the anchor where they are on the screen', () => {
    const before = onScreen(view, box.max, orthographic);
    for (const moved of [orbit(view, box.max, 70, 200), zoom(view, box.max, 0.01)]) {
      const after = onScreen(moved, box.max, orthographic);
      expect(Math.hypot(after.x - before.x, after.y - before.y)).toBeLessThan(1e-4);
    }
  });
});

describe('level of detail', () => {
  it('draws each shown point once, and any leading part evenly', () => {
    const order = drawingOrder(
      100_000,
      maskWhere(100_000, (i) => i >= 80_000),
    );
    expect([order.length, new Set(order).size]).toEqual([80_000, 80_000]);
    const stretches = new Array(8).fill(0);
    for (const i of order.subarray(0, 800)) stretches[Math.floor(i / 10_000)]++;
    expect(Math.min(...stretches)).toBeGreaterThan(90);
  });

  it('follows the time that frames take', () => {
    expect(nextBudget(1e6, 100)).toBeLessThan(1e6);
    expect(nextBudget(1e6, 10)).toBeGreaterThan(1e6);
  });
});

it('rounds the scale bar down to 1, 2 or 5', () => {
  expect([0.34, 1, 7.7, 199, 200].map(roundStep)).toEqual([0.2, 1, 5, 100, 200]);
});
