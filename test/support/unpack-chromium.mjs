// Prints the path of npm's Chromium, unpacking it first if need be. The lock keeps two test files from doing so at once.
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import chromium from '@sparticuz/chromium';
import { lock } from 'proper-lockfile';

const release = await lock(join(tmpdir(), 'turnstone-chromium'), {
  realpath: false,
  retries: { retries: 240, factor: 1, minTimeout: 500 },
});
console.log(await chromium.executablePath());
await release();
