// Compiles each app/kernels/assembly/*.ts to a module of app/kernels/compiled that holds its WebAssembly as text,
// so that a kernel loads the same way in Node, in a page and inside a packed application.
import { existsSync, mkdirSync, readdirSync, statSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

const sources = fileURLToPath(new URL('../app/kernels/assembly/', import.meta.url));
const compiled = fileURLToPath(new URL('../app/kernels/compiled/', import.meta.url));
const FLAGS = [
  ...['-O3', '--noAssert', '--runtime', 'stub', '--use', 'abort=', '--enable', 'simd,threads'],
  ...['--importMemory', '--sharedMemory', '--noExportMemory', '--initialMemory', '1', '--maximumMemory', '65536'],
];

async function compile(name) {
  const asc = await import('assemblyscript/asc');
  let binary;
  const writeFile = (_path, contents) => {
    binary = contents;
  };
  const { error, stderr } = await asc.main([name, '--baseDir', sources, '-o', 'kernel.wasm', ...FLAGS], { writeFile });
  if (error) throw new Error(`${name} does not compile:\n${stderr}`);
  writeFileSync(compiled + name, `export default '${Buffer.from(binary).toString('base64')}' as string;\n`);
}

mkdirSync(compiled, { recursive: true });
const changed = (path) => statSync(path).mtimeMs;
const files = readdirSync(sources, { recursive: true }).filter((name) => name.endsWith('.ts'));
for (const name of files.filter((file) => !/[\\/]/.test(file))) {
  // A kernel's private parts live in a folder of the same name.
  const parts = files.filter((file) => file.startsWith(name.slice(0, -3)));
  const newest = Math.max(...parts.map((file) => changed(sources + file)));
  if (!existsSync(compiled + name) || changed(compiled + name) < newest) await compile(name);
}
