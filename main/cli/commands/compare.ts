import type { CliCommand } from '../command.ts';

export const compare: CliCommand = {
  name: 'compare',
  summary: '',
  declare: () => {},
  run: () => Promise.reject(new Error('UNBUILT compare')),
};
