// Each sweep and the feature tree, from a cloud to STEP, with nothing picked.
import { join } from 'node:path';

const CASES = [
  ['gear', 'extrude'],
  ['vase', 'revolve'],
  ['sherd', 'revolve'],
  ['hook', 'sweep'],
  ['flange', 'features'],
];

export default async function (bench) {
  for (const [name, method] of CASES) {
    const cloud = join(bench.data, 'synthetic-clouds', name, 'cloud.ply');
    const out = join(bench.scratch, `${name}.step`);
    const { report } = await bench.turnstone(`${name} by ${method}`, 'fit', cloud, '--method', method, '--out', out);
    bench.print(
      `${report.notes[0]} ${report.deviation.rms.toFixed(4)} mm RMS, with noise of ${report.noise.toFixed(4)} mm.`,
    );
  }
}
