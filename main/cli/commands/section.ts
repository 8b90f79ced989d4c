import type { CliCommand } from '../command.ts';

export const section: CliCommand = {
  name: 'section',
  summary: '',
  declare: () => {},
  run: () => Promise.reject(new Error('UNBUILT section')),
};
