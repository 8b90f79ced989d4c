import type { CliCommand } from '../command.ts';

export const register: CliCommand = {
  name: 'register',
  summary: '',
  declare: () => {},
  run: () => Promise.reject(new Error('UNBUILT register')),
};
