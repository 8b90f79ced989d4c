import { cpSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { currentStep, fingerprintOf } from '../../../app/editing/history.ts';
import { indicesOf, unpackMask } from '../../../app/editing/mask.ts';
import { loadProject, saveProject } from '../../../main/project/project-files.ts';
import { packagePath } from '../../../native-bridge/package-path.ts';
import { scratchFolder } from '../../support/cli.ts';

const FIXTURE = packagePath('test', 'fixtures', 'project-v1');

/** A copy of the fixture with one file changed. */
function altered(name, change) {
  const folder = scratchFolder();
  cpSync(FIXTURE, folder, { recursive: true });
  const text = change(readFileSync(join(folder, name), 'utf8'));
  writeFileSync(join(folder, name), text);
  return { folder, text };
}

test('a version 1 project opens, and comes back the same when saved', async () => {
  const project = await loadProject(FIXTURE);
  const step = currentStep(project.edits.history);
  expect(project.problems).toEqual([]);
  expect([...indicesOf(unpackMask(step.removed, 40))]).toEqual([3, 33]);
  expect(project.fit.fingerprint).toBe(fingerprintOf(step));
  expect(project.fit.model.faces[0].surface.points.slice(-3)).toEqual(Float64Array.of(20, 10, 0));
  expect(project.settings).toMatchObject({ unit: 'in', density: 1.02 });
  const folder = scratchFolder();
  expect(await loadProject(folder)).toEqual({ problems: [] });
  await saveProject(folder, project);
  expect(await loadProject(folder)).toEqual(project);
});

test.each(readdirSync(FIXTURE))('%s from a newer Turnstone is refused and left untouched', async (name) => {
  const { folder, text } = altered(name, (old) => old.replace(/"version": ?1/, '"version": 2'));
  expect((await loadProject(folder)).problems).toEqual([expect.stringMatching(`${name}.*Update Turnstone`)]);
  await expect(saveProject(folder, await loadProject(FIXTURE))).rejects.toThrow(/Update Turnstone/);
  expect(readFileSync(join(folder, name), 'utf8')).toBe(text);
  expect(readdirSync(folder)).toEqual(readdirSync(FIXTURE));
});

test.each([
  ['cut short', (old) => old.slice(0, 200)],
  ['with a broken mask', (old) => old.replace(/"removed": "[^"]+"/, '"removed": "////"')],
])('edits %s are named, the rest opens, and the next save keeps a copy', async (_how, damage) => {
  const { folder, text } = altered('edits.json', damage);
  const { edits, fit, problems } = await loadProject(folder);
  expect([edits, fit.report.method, problems]).toEqual([undefined, 'surface', [expect.stringContaining('edits.json')]]);
  await saveProject(folder, { edits: (await loadProject(FIXTURE)).edits });
  expect(readFileSync(join(folder, 'edits.json.damaged'), 'utf8')).toBe(text);
  expect((await loadProject(folder)).problems).toEqual([]);
});

test('a report is never shown with another model', async () => {
  const { folder } = altered('model.tsm', (old) => old.replace('20,10,0', '20,11,0'));
  expect(await loadProject(folder)).toMatchObject({
    fit: undefined,
    problems: [expect.stringMatching(/Fit the model again/)],
  });
});
