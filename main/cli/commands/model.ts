import type { CliCommand } from '../command.ts';

export const model: CliCommand = {
  name: 'model',
  summary: '',
  declare: () => {},
  run: () => Promise.reject(new Error('UNBUILT model')),
};
