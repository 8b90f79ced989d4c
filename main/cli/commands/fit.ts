import type { CliCommand } from '../command.ts';

export const fit: CliCommand = {
  name: 'fit',
  summary: '',
  declare: () => {},
  run: () => Promise.reject(new Error('UNBUILT fit')),
};
