import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { Library } from '../../../main/library/library.ts';
import { recentScans } from '../../../main/library/recent.ts';
import { describeFolder, loadCloud, storeSummary } from '../../../main/library/scan-files.ts';
import { reconstructJob } from '../../../main/reconstruct/jobs.ts';
import { openScan } from '../../../main/reconstruct/open-scan.ts';
import { runJob } from '../../../main/workers/run-job.ts';
import { packagePath } from '../../../native-bridge/package-path.ts';
import { scratchFolder } from '../../support/cli.ts';

async function openFixture() {
  const folder = scratchFolder();
  cpSync(packagePath('test', 'fixtures', 'library-v1'), folder, { recursive: true });
  const library = await Library.open(folder);
  onTestFinished(library.close);
  return { library, pear: library.folderOf('Pear') };
}

test('a version 1 library opens whole', async () => {
  const { library, pear } = await openFixture();
  expect(await recentScans(library)).toEqual(['Pear']);
  expect(await describeFolder('Pear', pear)).toMatchObject({
    kind: 'laser',
    frames: 2,
    hasRig: true,
    summary: { method: 'surface', measurements: { volume: 150_000 } },
  });
  const { cloud, onDisk, report } = await loadCloud(pear);
  expect([[...cloud.positions], [...cloud.confidence], cloud.colours[3], cloud.normals[2]]).toEqual([
    [1, 2, 3, 4, 5, 6.5],
    [1, 0.5],
    190,
    1,
  ]);
  expect([onDisk, report.notes]).toEqual([true, ['The angles were corrected.']]);
  const { scan, rig } = await openScan(pear);
  expect([scan, rig]).toEqual(
    ['scan.json', 'rig.json'].map((file) => JSON.parse(readFileSync(join(pear, file), 'utf8'))),
  );
});

test('files from a newer version are refused and left as they are', async () => {
  const { pear } = await openFixture();
  const newer = '{ "version": 2, "anything": true }';
  for (const file of ['cloud.json', 'summary.json']) writeFileSync(join(pear, file), newer);
  expect((await describeFolder('Pear', pear)).problem).toContain('from a newer Turnstone');
  await expect(loadCloud(pear)).rejects.toThrow('from a newer Turnstone');
  await expect(runJob(reconstructJob, { folder: pear, options: {} })).rejects.toThrow('from a newer Turnstone');
  await expect(
    storeSummary(pear, { method: 'surface', deviationRms: 0, grade: 'good', measurements: {} }),
  ).rejects.toThrow('from a newer Turnstone');
  for (const file of ['cloud.json', 'summary.json']) expect(readFileSync(join(pear, file), 'utf8')).toBe(newer);
});

test('a taken name is counted up', async () => {
  const { library } = await openFixture();
  const ids = [];
  for (const name of ['Pear', 'Pear', 'Crate 009', 'Crate 009']) ids.push((await library.create(name)).id);
  expect(ids).toEqual(['Pear 2', 'Pear 3', 'Crate 009', 'Crate 010']);
});
