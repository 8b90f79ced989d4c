import { expect, test } from 'vitest';
import { Freshness } from '../../../../renderer/steps/connect/freshness.ts';

test('a backlog of webcam frames is never taken for a fresh one', () => {
  const freshness = new Freshness();
  const cameraClock = 987_000;
  for (let exposed = 0; exposed < 1000; exposed += 40)
    expect(freshness.isWanted(cameraClock + exposed, exposed + 30)).toBe(false);
  // The browser stalls for a second, and then delivers all that it owes at once.
  freshness.want(2000);
  const taken = [];
  for (let exposed = 1000; exposed < 3000; exposed += 40) {
    if (freshness.isWanted(cameraClock + exposed, Math.max(2001, exposed + 30))) taken.push(exposed);
  }
  expect(taken).toEqual([2120]);
});
