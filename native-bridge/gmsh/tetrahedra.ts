import { execFile } from 'node:child_process';
import { existsSync } from 'node:fs';
import { mkdtemp, readFile, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { delimiter, join, resolve } from 'node:path';
import { InputError, throwIfCancelled } from '../../app/errors.ts';
import { withEndSets } from './end-sets.ts';

export type ElementFormat = 'msh' | 'inp';

const MAC_APPLICATION = '/Applications/Gmsh.app/Contents/MacOS';
const MOST_MINUTES = 20;

/** The program that TURNSTONE_GMSH names, or else the one on the PATH. */
export function findGmsh(): string | undefined {
  const { TURNSTONE_GMSH, PATH = '' } = process.env;
  const folders = [...PATH.split(delimiter).filter(Boolean), MAC_APPLICATION];
  const program = process.platform === 'win32' ? 'gmsh.exe' : 'gmsh';
  const candidates = TURNSTONE_GMSH ? [TURNSTONE_GMSH] : folders.map((folder) => join(folder, program));
  return candidates.map((path) => resolve(path)).find(existsSync);
}

export const NO_GMSH =
  'Tetrahedra need Gmsh, which was not found. Install it and put it on the PATH, or set TURNSTONE_GMSH to the program. Meanwhile, export STEP and mesh that elsewhere.';

/**
 * Only the named volume is saved, so a solver meets no stray lines or triangles. Gmsh's own projection places the
 * mid-side nodes: OpenCASCADE's takes minutes on a large control net.
 */
const recipe = (elementMm: number): string => `SetFactory("OpenCASCADE");
Geometry.OCCUseGenericClosestPoint = 1;
Merge "model.step";
Physical Volume("BODY") = Volume{:};
Mesh.MeshSizeMax = ${elementMm};
Mesh.MeshSizeMin = ${elementMm / 4};
Mesh.MeshSizeFromCurvature = 12;
Mesh.ElementOrder = 2;
Mesh.HighOrderOptimize = 1;
Mesh.SaveGroupsOfNodes = 1;
Mesh.MshFileVersion = 2.2;
`;

/** Gives the first complaint, if there is any. */
function run(program: string, words: string[], cwd: string, signal?: AbortSignal): Promise<string | undefined> {
  const limits = { timeout: MOST_MINUTES * 60_000, maxBuffer: 1e8, killSignal: 'SIGKILL' } as const;
  return new Promise((settle) => {
    execFile(program, words, { cwd, signal, ...limits }, (error, stdout, stderr) => {
      const failure = error?.killed ? `it took over ${MOST_MINUTES} minutes` : error?.message.split('\n')[0];
      settle(/^Error\s*:\s*(.*)/m.exec(`${stderr}\n${stdout}`)?.[1] ?? failure);
    });
  });
}

/** Fills a STEP solid with ten-node tetrahedra whose edges are about `elementMm` long, or shorter where it curves. */
export async function fillWithTetrahedra(
  step: Uint8Array,
  format: ElementFormat,
  elementMm: number,
  signal?: AbortSignal,
): Promise<Uint8Array> {
  const gmsh = findGmsh();
  if (!gmsh) throw new InputError(NO_GMSH);
  const folder = await mkdtemp(join(tmpdir(), 'turnstone-gmsh-'));
  try {
    await writeFile(join(folder, 'model.step'), step);
    await writeFile(join(folder, 'model.geo'), recipe(elementMm));
    const complaint = await run(gmsh, ['model.geo', '-3', '-v', '2', '-o', `model.${format}`], folder, signal);
    throwIfCancelled(signal);
    if (complaint)
      throw new Error(`Gmsh could not fill the model with tetrahedra: ${complaint}. Try another element size.`);
    const mesh = await readFile(join(folder, `model.${format}`));
    return format === 'inp' ? new TextEncoder().encode(withEndSets(mesh.toString())) : mesh;
  } finally {
    await rm(folder, { recursive: true, force: true, maxRetries: 3 });
  }
}
