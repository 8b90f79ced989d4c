import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { listPackage } from '@electron/asar';
import { build, Platform } from 'electron-builder';
import { beforeAll, describe, expect, test } from 'vitest';
import { VERSION } from '../../app/version.ts';
import configuration from '../../build/electron-builder.mjs';
import { packagePath } from '../../native-bridge/package-path.ts';
import { scratchFolder } from '../support/cli.ts';
import { writeVirtualCalibration, writeVirtualScan } from '../support/virtual-scan.ts';

test('the version is that of package.json', () => {
  expect(VERSION).toBe(JSON.parse(readFileSync(packagePath('package.json'), 'utf8')).version);
});

test('the domain is importable by the name of the package', () => {
  const script =
    "import { readPoints } from 'turnstone'; console.log(readPoints(new TextEncoder().encode('1 2 3'), 'a.xyz').cloud.positions.join())";
  expect(
    execFileSync(process.execPath, ['--input-type=module', '-e', script], { cwd: packagePath(), encoding: 'utf8' }),
  ).toBe('1,2,3\n');
});

// Only the Linux packer accepts a stand-in for Electron's binary.
describe.skipIf(process.platform !== 'linux' || process.arch !== 'x64')(
  'the application, packed against a stand-in Electron',
  () => {
    const root = scratchFolder();
    const resources = join(root, 'release', 'linux-unpacked', 'resources');
    const unpacked = join(resources, 'app.asar.unpacked');
    const run = (...words) =>
      JSON.parse(
        execFileSync(process.execPath, [join(unpacked, 'dist', 'cli.js'), ...words, '--json'], {
          cwd: root,
          encoding: 'utf8',
          stdio: 'pipe',
        }),
      );

    beforeAll(async () => {
      mkdirSync(join(root, 'electron', 'resources'), { recursive: true });
      writeFileSync(join(root, 'electron', 'electron'), '');
      const config = {
        ...configuration,
        electronDist: join(root, 'electron'),
        electronFuses: null,
        directories: { ...configuration.directories, output: join(root, 'release') },
      };
      await build({ projectDir: packagePath(), targets: Platform.LINUX.createTarget('dir'), config });
    }, 400_000);

    test('holds the entry and the window, and no source', () => {
      const files = listPackage(join(resources, 'app.asar'), { isPack: false });
      expect(files).toEqual(
        expect.arrayContaining([
          '/dist/electron.js',
          '/dist/preload.cjs',
          '/dist/renderer/index.html',
          '/THIRD-PARTY-NOTICES.md',
        ]),
      );
      expect(files.filter((file) => /^\/(app|main|test|node_modules\/three)\//.test(file))).toEqual([]);
      for (const file of ['job-worker.js', 'task-worker.js', 'preload.cjs', 'renderer/fit-worker.js'])
        expect(existsSync(join(unpacked, 'dist', file))).toBe(true);
    });

    test('runs its workers, codecs, kernels, OpenCASCADE and Rhino from beside the archive', () => {
      const { folder } = writeVirtualScan(join(root, 'scan'), { steps: 60, width: 320, lasers: [0, 1] });
      run('reconstruct', folder, '--no-photos', '--out', 'cloud.ply');
      expect(
        run('fit', 'cloud.ply', '--method', 'surface', '--floor', '0', '--out', 'a.step', '--out', 'a.3dm').solid,
      ).toBe(true);
      expect(readdirSync(root)).toEqual(expect.arrayContaining(['a.step', 'a.3dm']));
    });

    test('runs OpenCV', () => {
      const { folder, trueRig } = writeVirtualCalibration(join(root, 'board'), { held: 8, angles: [], lasers: [] });
      run('calibrate', folder, '--out', 'rig.json');
      expect(JSON.parse(readFileSync(join(root, 'rig.json'), 'utf8')).camera.fx / trueRig.camera.fx).toBeCloseTo(1, 1);
    });

    test('loads the native part of serialport', () => {
      const script =
        "require('serialport'); console.log(Object.keys(require.cache).find((file) => file.endsWith('.node')))";
      expect(
        execFileSync(process.execPath, ['-e', script], { cwd: join(unpacked, 'dist'), encoding: 'utf8' }),
      ).toContain(join(unpacked, 'node_modules', '@serialport'));
    });
  },
);
