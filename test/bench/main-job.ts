import { join } from 'node:path';
import { writeVirtualScan } from '../support/virtual-scan.ts';

/** The whole job, stage by stage, on scans that need no public data. Memory must not follow the number of views. */
export default async function (bench) {
  for (const steps of [36, 144]) {
    const { folder } = writeVirtualScan(join(bench.scratch, `pear-${steps}`), { steps, width: 1280 });
    const words =
      steps === 36
        ? ['model', folder, '--out', join(bench.scratch, 'out')]
        : ['reconstruct', folder, '--out', join(bench.scratch, 'cloud.ply')];
    await bench.turnstone(`${words[0]}: virtual pear, ${steps} views of 1280 × 960`, ...words);
  }
}
