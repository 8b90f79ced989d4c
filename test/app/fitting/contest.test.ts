import { expect, test } from 'vitest';
import { Contest } from '../../../app/fitting/auto/contest.ts';
import { revolve } from '../../../app/fitting/revolve/revolve.ts';
import { quietContext } from '../../../app/parallel/job.ts';
import { pointsOn } from './surface/shapes.ts';

const { sin, cos, PI } = Math;

test('a regular shape that failed its trial is fitted after all when nothing else comes closer', async () => {
  const outOfRound = (s, t) => {
    const radius = 30 + 10 * sin(4 * s) + 0.5 * cos(6 * PI * t);
    return [radius * cos(2 * PI * t), radius * sin(2 * PI * t), 90 * s];
  };
  const cloud = { positions: pointsOn(outOfRound, 12_000, 0.02) };
  const contest = new Contest({ cloud, noiseMm: 0.02, toleranceMm: 0.03, settings: {} });
  const candidate = { method: revolve, settings: {}, sampled: true };
  const terms = { solid: false, mostControlPoints: Infinity };
  expect(await contest.enter(candidate, terms, quietContext())).toBeUndefined();
  expect(await contest.recall([candidate], 0.2, terms, quietContext())).toBeUndefined();
  const entry = await contest.recall([candidate], 1, terms, quietContext());
  expect(entry).toMatchObject({ method: 'revolve', holds: false });
  expect(entry.verdict.rms).toBeCloseTo(0.33, 1);
});
