import type { CliCommand } from '../command.ts';

export const jog: CliCommand = {
  name: 'jog',
  summary: '',
  declare: () => {},
  run: () => Promise.reject(new Error('UNBUILT jog')),
};
