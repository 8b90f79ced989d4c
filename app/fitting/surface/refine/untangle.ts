import { columnsOf, type Net, rowsOf } from '../net.ts';
import { poleRows } from '../solve/poles.ts';
import { findCrossings } from './crossings.ts';

const ROUNDS = 8;

/** Takes back the moves from `sound`, a net on the same knots, around every crossing until none is left. */
export function untangle(moved: Net, sound: Net): Net {
  const [rows, columns, spansV] = [rowsOf(moved), columnsOf(moved), moved.breaksV.length - 1];
  const kept = new Float64Array(rows * columns).fill(1);
  let net = moved;
  for (let round = 0; round < ROUNDS; round++) {
    const crossings = findCrossings(net);
    if (crossings.length === 0) return net;
    const [wider, share] = [Math.max(0, round - 2), [0.5, 0.2][round] ?? 0];
    for (const cell of crossings) {
      const [row, column] = [Math.floor(cell / spansV), cell % spansV];
      for (let i = Math.max(0, row - wider); i < Math.min(rows, row + 4 + wider); i++) {
        for (let j = column - wider; j < column + 4 + wider; j++) {
          if (moved.wraps || (j >= 0 && j < columns)) kept[i * columns + ((j + columns) % columns)] = share;
        }
      }
    }
    for (const { tip, ring } of poleRows(moved)) {
      const least = Math.min(...[...tip, ...ring].map((node) => kept[node]));
      for (const node of [...tip, ...ring]) kept[node] = least;
    }
    net = {
      ...moved,
      points: sound.points.map((value, k) => value + kept[Math.floor(k / 3)] * (moved.points[k] - value)),
    };
  }
  return sound;
}
