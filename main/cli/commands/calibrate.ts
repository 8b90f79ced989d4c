import type { CliCommand } from '../command.ts';

export const calibrate: CliCommand = {
  name: 'calibrate',
  summary: '',
  declare: () => {},
  run: () => Promise.reject(new Error('UNBUILT calibrate')),
};
