import type { CliCommand } from '../command.ts';

export const inspect: CliCommand = {
  name: 'inspect',
  summary: '',
  declare: () => {},
  run: () => Promise.reject(new Error('UNBUILT inspect')),
};
