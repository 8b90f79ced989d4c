import type { CliCommand } from '../command.ts';

export const scan: CliCommand = {
  name: 'scan',
  summary: '',
  declare: () => {},
  run: () => Promise.reject(new Error('UNBUILT scan')),
};
