import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { cloudWriterFor } from '../../app/formats/write-cloud.ts';
import { seededRandom } from '../../app/geometry/random.ts';
import { normalise, scale } from '../../app/geometry/vec3.ts';
import { writeVirtualScan } from '../support/virtual-scan.ts';

function fruit(count) {
  const { gaussian } = seededRandom(1);
  const positions = new Float64Array(3 * count);
  for (let i = 0; i < count; i++) {
    const direction = normalise([gaussian(), gaussian(), gaussian()]);
    positions.set(
      scale(direction, 35 + 5 * direction[2] ** 3 + 2 * direction[0] * direction[1] + 0.05 * gaussian()),
      3 * i,
    );
  }
  return { positions };
}

/** Each job at its usual size and at ten times that: neither time nor memory may grow faster. */
export default async function (bench) {
  const path = (name) => join(bench.scratch, name);
  const cloudFile = (name, count) => {
    writeFileSync(path(name), cloudWriterFor(name)(fruit(count)));
    return path(name);
  };
  const laserScan = (frames) =>
    writeVirtualScan(path(`laser-${frames}`), { steps: frames / 3, lasers: [0, 1], width: 320 }).folder;
  const jobs = [
    ['read PLY, points', 500_000, (count) => ['inspect', cloudFile('a.ply', count)]],
    ['read CSV, points', 200_000, (count) => ['inspect', cloudFile('a.csv', count)]],
    ['fit, points', 200_000, (count) => ['fit', cloudFile('a.ply', count), '--out', path('a.step')]],
    ['laser scan, frames', 360, (frames) => ['reconstruct', laserScan(frames), '--out', path('b.ply')]],
  ];
  for (const [label, usual, wordsFor] of jobs) {
    const small = await bench.turnstone(`${label}: ${usual}`, ...wordsFor(usual));
    const large = await bench.turnstone(`${label}: ${10 * usual}`, ...wordsFor(10 * usual));
    bench.print(
      `Ten times the size: ${(large.seconds / small.seconds).toFixed(1)} times the time, ${(large.peakMegabytes / small.peakMegabytes).toFixed(1)} times the memory`,
    );
  }
}
