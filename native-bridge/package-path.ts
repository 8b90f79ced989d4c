import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

/** Workers and WebAssembly are kept beside a packed application's archive, not in it. */
const unpacked = (path: string): string => path.replace(/app\.asar(?=[\\/])/, 'app.asar.unpacked');

/** A file of this package, whether we run from source, from dist/ or packed. */
export function packagePath(...parts: string[]): string {
  let folder = dirname(fileURLToPath(import.meta.url));
  while (!existsSync(join(folder, 'package.json')) && dirname(folder) !== folder) folder = dirname(folder);
  return unpacked(join(folder, ...parts));
}

/** A file of a package that we depend on, such as its WebAssembly. */
export function dependencyPath(specifier: string): string {
  return unpacked(createRequire(import.meta.url).resolve(specifier));
}
