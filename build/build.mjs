// Bundles the three hosts, their workers and the window into dist/.
import './kernels.mjs';
import { chmodSync, copyFileSync, existsSync, rmSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
rmSync('dist', { recursive: true, force: true });
const common = { bundle: true, format: 'esm', target: 'es2023', logLevel: 'warning' };

await Promise.all([
  build({
    ...common,
    platform: 'node',
    mainFields: ['module', 'main'],
    splitting: true,
    outdir: 'dist',
    // These bring native code or WebAssembly files of their own, and must stay where npm put them.
    external: ['electron', 'serialport', 'opencv-wasm', 'replicad-opencascadejs', 'rhino3dm', '@jsquash/*'],
    banner: {
      js: "import { createRequire as requireFrom } from 'node:module'; const require = requireFrom(import.meta.url);",
    },
    entryPoints: {
      cli: 'main/cli/cli.ts',
      'task-worker': 'main/workers/task-worker.ts',
      'job-worker': 'main/workers/job-worker.ts',
    },
  }),
  build({
    ...common,
    outdir: 'dist/renderer',
    minifySyntax: true,
    define: { 'process.env.NODE_ENV': '"production"' },
    loader: { '.woff2': 'file' },
    assetNames: '[name]',
    entryPoints: Object.fromEntries(
      Object.entries({
        window: 'renderer/window.tsx',
        'fit-worker': 'renderer/fitting/fit-worker.ts',
        'task-worker': 'renderer/fitting/task-worker.ts',
      }).filter(([, path]) => existsSync(path)),
    ),
  }),
]);
copyFileSync('renderer/index.html', 'dist/renderer/index.html');
copyFileSync('build/icon.svg', 'dist/renderer/icon.svg');
chmodSync('dist/cli.js', 0o755);
