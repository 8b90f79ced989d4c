import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { buildSync } from 'esbuild';
import { expect, test } from 'vitest';
import { seededRandom } from '../../../app/geometry/random.ts';
import { NODE_BUNDLE } from '../../../build/node-bundle.mjs';
import { loadCloud } from '../../../main/library/scan-files.ts';
import { packagePath } from '../../../native-bridge/package-path.ts';
import { scratchFolder } from '../../support/cli.ts';

const POINTS = 20_000;
/** Saves and exports over and over. Round n fills everything with n. */
const WRITER = `
  import { writeAllAtomic } from './main/files/write-atomic.ts';
  import { storeCloud } from './main/library/scan-files.ts';
  const [folder, rounds] = process.argv.slice(2);
  for (let n = 1; n <= rounds; n++) {
    await writeAllAtomic(['small.step', 'large.stl'].map((name, i) => [folder + '/' + name, new Uint8Array(100 + i * 500_000).fill(n)]));
    const report = { quality: { grade: 'good', summary: '', advice: [] }, notes: [], figures: { n } };
    await storeCloud(folder, { positions: new Float64Array(${3 * POINTS}).fill(n) }, { onDisk: true, report });
    console.log(n);
  }`;
const writer = join(scratchFolder(), 'writer.mjs');
buildSync({ ...NODE_BUNDLE, stdin: { contents: WRITER, resolveDir: packagePath() }, outfile: writer });

test('a kill at any moment of a save or an export leaves every file whole', async () => {
  const folder = scratchFolder();
  const random = seededRandom(1);
  for (let moment = 0; moment < 20; moment++) {
    const child = spawn(process.execPath, [writer, folder, 'Infinity']);
    await once(child.stdout, 'data');
    await delay(40 * random.uniform());
    child.kill('SIGKILL');
    await once(child, 'close');
    const exported = readFileSync(join(folder, 'large.stl'));
    expect(exported.equals(Buffer.alloc(500_100, exported[0]))).toBe(true);
    const { cloud, report } = await loadCloud(folder);
    expect(cloud.positions).toHaveLength(3 * POINTS);
    expect(new Set([...cloud.positions, report?.figures.n ?? cloud.positions[0]]).size).toBe(1);
  }
});

test.skipIf(process.platform === 'win32')(
  'a disk that fills changes no file, leaves no remains, and is named as the cause',
  () => {
    const folder = scratchFolder();
    for (const name of ['small.step', 'large.stl']) writeFileSync(join(folder, name), 'earlier');
    const { stderr } = spawnSync('sh', ['-c', 'ulimit -f 100; exec "$0" "$@"', process.execPath, writer, folder, '1'], {
      encoding: 'utf8',
    });
    expect(stderr).toMatch(/Cannot write .*large\.stl: the disk is full/);
    expect(readdirSync(folder).map((name) => readFileSync(join(folder, name), 'utf8'))).toEqual(['earlier', 'earlier']);
  },
);
