import { installAndBuild, step } from './setup.mjs';

installAndBuild();
step(process.execPath, ['node_modules/vitest/vitest.mjs', 'run', ...process.argv.slice(2)]);
