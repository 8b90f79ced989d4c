// Runs the cases of test/bench, or those named: npm run bench -- main-job surface
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { NODE_BUNDLE } from './node-bundle.mjs';
import { installAndBuild, ROOT, step } from './setup.mjs';

const folder = join(ROOT, 'test', 'bench');
const known = readdirSync(folder).flatMap((file) => /^(.+)\.ts$/.exec(file)?.[1] ?? []);
const names = process.argv.length > 2 ? process.argv.slice(2) : known;
if (!names.every((name) => known.includes(name))) {
  console.error(`The cases are: ${known.join(', ')}.`);
  process.exit(2);
}

installAndBuild();
const { build } = await import('esbuild');
for (const name of names) {
  // A process each, so that one case's memory is not counted against the next.
  const contents = `import run from './${name}.ts'; import { runCase } from './harness/run-case.ts'; await runCase('${name}', run);`;
  await build({
    ...NODE_BUNDLE,
    stdin: { contents, resolveDir: folder },
    outfile: join(ROOT, 'dist', 'bench', `${name}.js`),
  });
  step(process.execPath, [join('dist', 'bench', `${name}.js`)]);
}
