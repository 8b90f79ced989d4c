import type { CliCommand } from '../command.ts';

export const reconstruct: CliCommand = {
  name: 'reconstruct',
  summary: '',
  declare: () => {},
  run: () => Promise.reject(new Error('UNBUILT reconstruct')),
};
