import type { CliCommand } from '../command.ts';

export const serve: CliCommand = {
  name: 'serve',
  summary: '',
  declare: () => {},
  run: () => Promise.reject(new Error('UNBUILT serve')),
};
