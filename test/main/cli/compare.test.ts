import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { writeStl } from '../../../app/formats/write/stl.ts';
import { writeCloudPly } from '../../../app/formats/write-cloud.ts';
import { meshModel } from '../../../app/metrology/model-mesh.ts';
import { exportModel } from '../../../main/cad/export-model.ts';
import { scratchFolder, turnstone, turnstoneJson } from '../../support/cli.ts';
import { ball, ballPoints } from '../../support/exact-models.ts';

const folder = scratchFolder();
function file(name, contents) {
  if (contents) writeFileSync(join(folder, name), contents);
  return join(folder, name);
}

const { model } = ball(20);
const cloud = file('cloud.ply', writeCloudPly({ positions: ballPoints(2000, 20.1) }));
const stored = file('ball.tsm', await exportModel({ name: 'ball', model }, 'ball.tsm'));

it('measures against STEP, and writes the report, the map and the table', async () => {
  const step = file('ball.step', await exportModel({ name: 'ball', model }, 'ball.step'));
  const outputs = ['out.html', 'out.ply', 'out.csv'].flatMap((name) => ['--out', file(name)]);
  const { deviation, band, histogram } = await turnstoneJson('compare', cloud, step, '--tolerance', 0.2, ...outputs);
  expect([deviation.mean, deviation.rms, deviation.max]).toEqual(
    [0.1, 0.1, 0.1].map((value) => expect.closeTo(value, 5)),
  );
  expect(band).toMatchObject({ within: 1, pass: true });
  expect(histogram.counts.reduce((sum, count) => sum + count)).toBe(2000);
  expect(readFileSync(file('out.html'), 'utf8')).toContain('Pass: 100.00 %');
  expect(readFileSync(file('out.ply'), 'latin1')).toContain('property uchar red');
  expect(readFileSync(file('out.csv'), 'utf8').split('\n')[1]).toMatch(/,0\.1$/);
});

it('measures against a mesh in metres that is wound inside out', async () => {
  const { positions, triangles } = meshModel(model, 0.01);
  const mesh = file(
    'ball.stl',
    writeStl({ positions: positions.map((value) => value / 1000), triangles: triangles.toReversed() }, 'ball'),
  );
  expect((await turnstoneJson('compare', cloud, mesh, '--model-unit', 'm')).deviation.mean).toBeCloseTo(0.105, 2);
});

it('reports a fail, and exits with 1 for it only when strict', async () => {
  const words = ['compare', cloud, stored, '--tolerance', 0.05];
  expect(await turnstone(...words)).toMatchObject({ code: 0, stdout: expect.stringContaining('Fail: 0.00 %') });
  expect((await turnstone(...words, '--strict')).code).toBe(1);
});

it('leaves out a lone point but not a blister, unless told to keep it', async () => {
  const positions = Float64Array.from([...ballPoints(4000, 20, ([x]) => (x > 0.95 ? 1 : 0)), 90, 0, 0]);
  const marred = file('marred.ply', writeCloudPly({ positions }));
  expect(await turnstoneJson('compare', marred, stored)).toMatchObject({
    strays: 1,
    deviation: { max: expect.closeTo(1, 3) },
  });
  expect((await turnstoneJson('compare', marred, stored, '--keep-strays')).deviation.max).toBeCloseTo(70, 3);
});

it.each([
  [cloud, /cloud.ply holds points but no triangles/],
  [file('part.igs', 'S'), /Cannot compare with .*part.igs/],
])('refuses a model that it cannot use, and writes nothing', async (bad, message) => {
  const { code, stdout, stderr } = await turnstone('compare', cloud, bad, '--out', file('never.html'));
  expect([code, stdout, existsSync(file('never.html'))]).toEqual([2, '', false]);
  expect(stderr).toMatch(message);
});
