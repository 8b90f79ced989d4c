import { execFile } from 'node:child_process';
import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { createPool } from '../../../main/workers/node-link.ts';
import { packagePath } from '../../../native-bridge/package-path.ts';

/** Holds data/ (public scans, which are not part of the project) and tools/peer.py. */
const SHARED = process.env.TURNSTONE_SHARED ?? packagePath('..', 'shared');
const PYTHON = process.env.PYTHON ?? '/usr/bin/python3';

const run = (program, words) => promisify(execFile)(program, words.map(String), { maxBuffer: 1 << 28 });
const print = (line) => console.log(`  ${line}`);
const cost = (label, seconds, megabytes) =>
  print(`${label.padEnd(48)}${seconds.toFixed(2).padStart(8)} s${megabytes.toFixed(0).padStart(7)} MB`);

async function turnstone(label, ...words) {
  const began = performance.now();
  const { stdout, stderr } = await run(process.execPath, [
    packagePath('dist', 'cli.js'),
    ...words,
    '--json',
    '--stages',
  ]);
  const seconds = (performance.now() - began) / 1000;
  const stages = JSON.parse(/^stages: (.*)$/m.exec(stderr)[1]);
  const peakMegabytes = Math.max(0, ...stages.map((stage) => stage.peakMegabytes));
  cost(label, seconds, peakMegabytes);
  for (const stage of stages) cost(`  ${stage.stage}`, stage.seconds, stage.peakMegabytes);
  return { report: JSON.parse(stdout), seconds, peakMegabytes };
}

export async function runCase(name, measure) {
  console.log(`\n${name}`);
  const pool = createPool();
  const scratch = mkdtempSync(join(tmpdir(), 'turnstone-bench-'));
  try {
    await measure({
      data: join(SHARED, 'data'),
      scratch,
      pool,
      print,
      turnstone,
      peer: async (...words) =>
        JSON.parse((await run(PYTHON, [join(SHARED, 'tools', 'peer.py'), ...words])).stdout.trim().split('\n').at(-1)),
      ratio: (label, ours, peers) =>
        print(
          `${label}: ${(peers / ours).toFixed(2)} times the peer's speed (${ours.toFixed(2)} s against ${peers.toFixed(2)} s)`,
        ),
    });
  } catch (error) {
    if (existsSync(SHARED)) throw error;
    print(`The rest needs the public scans and peer.py, and ${SHARED} is not there. Set TURNSTONE_SHARED.`);
  } finally {
    pool.close();
    rmSync(scratch, { recursive: true, force: true });
  }
}
