// Bundles the three hosts, their workers, the domain and the window into dist/.
import './kernels.mjs';
import { chmodSync, copyFileSync, rmSync } from 'node:fs';
import { build } from 'esbuild';
import { writeLicences } from './licences.mjs';
import { NODE_BUNDLE } from './node-bundle.mjs';
import { ROOT } from './setup.mjs';

process.chdir(ROOT);
rmSync('dist', { recursive: true, force: true });
const common = { bundle: true, format: 'esm', target: 'es2023', logLevel: 'warning', metafile: true };

const results = await Promise.all([
  build({
    ...common,
    ...NODE_BUNDLE,
    splitting: true,
    outdir: 'dist',
    entryPoints: {
      cli: 'main/cli/cli.ts',
      electron: 'main/electron/main.ts',
      'task-worker': 'main/workers/task-worker.ts',
      'job-worker': 'main/workers/job-worker.ts',
    },
  }),
  build({
    ...common,
    format: 'cjs',
    external: ['electron'],
    outfile: 'dist/preload.cjs',
    entryPoints: ['main/electron/preload.ts'],
  }),
  build({ ...common, external: ['zod', 'ml-matrix'], outfile: 'dist/domain.js', entryPoints: ['app/index.ts'] }),
  build({
    ...common,
    outdir: 'dist/renderer',
    minifySyntax: true,
    define: { 'process.env.NODE_ENV': '"production"' },
    loader: { '.woff2': 'file' },
    assetNames: '[name]',
    entryPoints: {
      window: 'renderer/window.tsx',
      'fit-worker': 'renderer/fitting/fit-worker.ts',
      'task-worker': 'renderer/fitting/task-worker.ts',
    },
  }),
]);
writeLicences(
  results.map(({ metafile }) => metafile),
  'dist/LICENSES.txt',
);
copyFileSync('renderer/index.html', 'dist/renderer/index.html');
copyFileSync('build/icon.svg', 'dist/renderer/icon.svg');
chmodSync('dist/cli.js', 0o755);
