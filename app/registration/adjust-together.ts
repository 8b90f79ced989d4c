import { NormalEquations } from '../geometry/least-squares.ts';
import { compose, invert, type Rigid, transformPositions } from '../geometry/rigid.ts';
import { expectedGap } from './agreement.ts';
import { DAMPING, LEAST_MATCHES, planeEquations } from './icp.ts';
import { matchPoints } from './match-points.ts';
import { rigidOfMotion } from './motion.ts';
import type { View } from './view.ts';

const SAMPLES = 8000;
const ROUNDS = 10;

/** Adds the equations of one body moving against another to those of all bodies. Body 0 stays still. */
function addPair(all: NormalEquations, pair: NormalEquations, moving: number, fixed: number): void {
  const bodies = [
    [moving, 1],
    [fixed, -1],
  ].filter(([body]) => body > 0);
  for (const [first, firstSign] of bodies) {
    for (let i = 0; i < 6; i++) {
      const row = 6 * (first - 1) + i;
      all.right[row] += firstSign * pair.right[i];
      for (const [second, secondSign] of bodies) {
        for (let j = 0; j < 6; j++)
          all.matrix[row * all.size + 6 * (second - 1) + j] +=
            firstSign * secondSign * pair.matrix[6 * Math.min(i, j) + Math.max(i, j)];
      }
    }
  }
}

/** One point-to-plane adjustment over every overlap at once, so that error does not build up along a chain of pairs. */
export function adjustTogether(views: View[], start: Rigid[]): Rigid[] {
  const [pivot] = views;
  let poses = start;
  let pairs = views.flatMap((_, a) => views.flatMap((__, b) => (a === b ? [] : [[a, b]])));
  for (let round = 0; round < ROUNDS; round++) {
    const all = new NormalEquations(6 * (views.length - 1));
    pairs = pairs.filter(([a, b]) => {
      const reach = Math.max(5 * expectedGap(views[a], views[b]), views[b].medium.spacing / (round + 1));
      const matches = matchPoints(views[a].fine, views[b].fine, compose(invert(poses[b]), poses[a]), SAMPLES, reach);
      if (matches.count < Math.max(LEAST_MATCHES, 0.03 * matches.tried)) return false;
      const points = transformPositions(poses[b], matches.points);
      const normals = transformPositions({ ...poses[b], translation: [0, 0, 0] }, matches.normals);
      addPair(all, planeEquations({ ...matches, points, normals }, pivot).equations, a, b);
      return true;
    });
    for (let k = 0; k < all.size; k++) all.matrix[k * (all.size + 1)] += DAMPING * SAMPLES;
    const motions = all.solve();
    if (!motions) break;
    poses = poses.map((pose, body) =>
      body === 0 ? pose : compose(rigidOfMotion(motions.subarray(6 * (body - 1)), pivot), pose),
    );
    if (motions.every((value) => Math.abs(value) < 0.02 * expectedGap(pivot, pivot))) break;
  }
  return poses;
}
