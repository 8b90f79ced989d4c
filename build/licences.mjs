import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

function licenceOf(folder) {
  const { name, version, license } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
  const files = readdirSync(folder).filter((file) => /^(licen[cs]e|notice|copying)/i.test(file));
  return [
    `${name} ${version} (${license})`,
    ...files.map((file) => readFileSync(join(folder, file), 'utf8').trim()),
  ].join('\n\n');
}

/** Bundling drops the licence files of what it takes in, so their texts are gathered beside the bundles. */
export function writeLicences(metafiles, path) {
  const inputs = metafiles.flatMap(({ inputs }) => Object.keys(inputs));
  const folders = new Set(inputs.flatMap((input) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(input)?.[0] ?? []));
  writeFileSync(
    path,
    `${[...folders]
      .sort()
      .map(licenceOf)
      .join(`\n\n${'-'.repeat(78)}\n\n`)}\n`,
  );
}
