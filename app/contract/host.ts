import { z } from 'zod';
import { bytes, nothing, takes } from './define.ts';

export interface HostInfo {
  version: string;
  /** Whether the host has native dialogs. Without them, files travel as uploads and downloads. */
  dialogs: boolean;
  library: string;
  /** The folders outside the library that the user has chosen. */
  folders: string[];
}

export type MenuAction = 'new-scan' | 'open-folder' | 'import-cloud' | 'library' | 'export' | 'undo' | 'redo' | 'help';

export const hostCalls = {
  'host.info': takes(nothing).gives<HostInfo>(),
  /** Gives the path written, or null when the user declined. */
  'host.saveFile': takes(z.strictObject({ name: z.string().min(1).max(255), bytes })).gives<string | null>(),
  /** The station may use the chosen folder from then on. */
  'host.pickFolder': takes(z.strictObject({ title: z.string().max(200) })).gives<string | null>(),
};

export interface HostEvents {
  'host.menu': MenuAction;
}
