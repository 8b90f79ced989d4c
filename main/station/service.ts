import type { z } from 'zod';
import type { Events } from '../../app/contract/contract.ts';
import type { Calls, OutputOf, PreviewOf } from '../../app/contract/define.ts';
import type { Watcher } from '../../app/parallel/job.ts';
import type { DeviceManager } from '../devices/device-manager.ts';
import type { Library } from '../library/library.ts';

/** What only a host with a desktop can do. */
export interface Dialogs {
  saveAs(suggestedName: string): Promise<string | undefined>;
  pickFolder(title: string): Promise<string | undefined>;
}

/** What the station lends its services. */
export interface StationContext {
  library: Library;
  dialogs?: Dialogs;
  /** The folders outside the library that the user chose. No other path from a window may be used. */
  chosenFolders: Set<string>;
  emit<Name extends keyof Events>(name: Name, value: Events[Name]): void;
}

export interface Station extends StationContext {
  devices: DeviceManager;
}

/** The signal aborts on Cancel and when the calling window goes away. Pass a watcher on to `runJob` as it is. */
export type Handlers<C extends Calls> = {
  [Name in keyof C]: (
    input: z.output<C[Name]['input']>,
    watcher: Required<Watcher<PreviewOf<C[Name]>>>,
  ) => OutputOf<C[Name]> | Promise<OutputOf<C[Name]>>;
};
