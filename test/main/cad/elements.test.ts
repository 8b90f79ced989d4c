import { execFileSync, spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, expect, it, vi } from 'vitest';
import { InputError } from '../../../app/errors.ts';
import { cadService } from '../../../main/cad/cad-service.ts';
import { checkExportName, exportModel } from '../../../main/cad/export-model.ts';
import { findGmsh } from '../../../native-bridge/gmsh/tetrahedra.ts';
import { packagePath } from '../../../native-bridge/package-path.ts';
import { scratchFolder } from '../../support/cli.ts';
import { ball, plate, sheet } from '../../support/exact-models.ts';

const gmsh = findGmsh();
const hasCalculix = !spawnSync('ccx', ['-v']).error;
const write = ({ model }, fileName, elementMm) => exportModel({ name: 'part', model }, fileName, { elementMm });

afterEach(() => vi.unstubAllEnvs());

it('says plainly that Gmsh is missing, before any work and in the list of formats', () => {
  vi.stubEnv('TURNSTONE_GMSH', join(scratchFolder(), 'gmsh'));
  expect(() => checkExportName('pear.msh')).toThrow(InputError);
  expect(() => checkExportName('pear.inp')).toThrow(/pear.inp.*need Gmsh, which was not found/);
  const unavailable = cadService({})
    ['cad.formats']()
    .filter((format) => format.unavailable);
  expect(unavailable.map(({ id }) => id)).toEqual(['msh', 'inp']);
});

it.skipIf(!gmsh)('refuses an open surface, and elements too small to hold', async () => {
  await expect(write(sheet(), 'a.msh')).rejects.toThrow(/open surface/);
  await expect(write(ball(), 'a.msh', 0.01)).rejects.toThrow(/Use 0.5 mm or more/);
});

it.skipIf(!gmsh)('writes an MSH that Gmsh reads back, with its mid-side nodes on the surface', async () => {
  const folder = scratchFolder();
  writeFileSync(join(folder, 'ball.msh'), await write(ball(), 'ball.msh', 7));
  const script =
    'Merge "ball.msh"; Plugin(MeshVolume).Dimension = 3; Plugin(MeshVolume).Run; Printf("volume %g", View[0].Max);\n';
  writeFileSync(join(folder, 'volume.geo'), script);
  const log = execFileSync(gmsh, ['volume.geo', '-parse_and_exit'], { cwd: folder, encoding: 'utf8' });
  // Gmsh adds up the straight tetrahedra between the corner nodes.
  expect(Number(/^volume (\S+)/m.exec(log)[1]) / ball().volume).toBeCloseTo(1, 1);
  const nodes = /\$Nodes\n\d+\n(.*?)\n\$/s.exec(readFileSync(join(folder, 'ball.msh'), 'utf8'))[1].split('\n');
  const depths = nodes.map((line) => 20 - Math.hypot(...line.split(' ').slice(1).map(Number)));
  expect(depths.filter((depth) => depth < 0.4 && Math.abs(depth) > 1e-3)).toEqual([]);
});

it.skipIf(!gmsh || !hasCalculix)("gives Hooke's law for a plate under the manual's CalculiX deck", async () => {
  const folder = scratchFolder();
  const deck = /```inp\n(.*?)```/s.exec(readFileSync(packagePath('docs', 'finite-elements.md'), 'utf8'))[1];
  // With no sideways bulge, glued platens strain the plate evenly.
  writeFileSync(join(folder, 'squeeze.inp'), deck.replace('5.0, 0.35', '5.0, 0.0'));
  writeFileSync(join(folder, 'model.inp'), await write(plate(), 'model.inp', 8));
  execFileSync('ccx', ['squeeze'], { cwd: folder });
  const force = Number(readFileSync(join(folder, 'squeeze.dat'), 'utf8').trim().split(/\s+/).at(-1));
  const [modulus, strain, section] = [5, -1 / 10, plate().volume / 10];
  expect(force / (modulus * strain * section)).toBeCloseTo(1, 2);
});
