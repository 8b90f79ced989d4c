import { type Contract, contract } from '../../app/contract/contract.ts';
import { requestSchema } from '../../app/contract/wire.ts';
import { InputError } from '../../app/errors.ts';
import { describeIssue } from '../../app/formats/json.ts';
import type { Watcher } from '../../app/parallel/job.ts';
import { type Incoming, type Link, Peer, type PeerMessage } from '../../app/parallel/peer.ts';
import { cadService } from '../cad/cad-service.ts';
import { calibrationService } from '../calibration/calibration-service.ts';
import { DeviceManager } from '../devices/device-manager.ts';
import { deviceService } from '../devices/device-service.ts';
import { Library } from '../library/library.ts';
import { libraryService } from '../library/library-service.ts';
import { projectService } from '../project/project-service.ts';
import { reconstructionService } from '../reconstruct/reconstruction-service.ts';
import { registrationService } from '../registration/registration-service.ts';
import { remeasureService } from '../remeasure/remeasure-service.ts';
import { hostService } from './host-service.ts';
import type { Dialogs, Handlers, Station, StationContext } from './service.ts';

export interface StationOptions {
  library: string;
  dialogs?: Dialogs;
  chosenFolders?: string[];
}

export interface RunningStation extends Station {
  /** Serves a window until its link closes. */
  attach(link: Link): void;
  /** Switches the lasers off, and lets go of the devices and the library. */
  close(): Promise<void>;
}

function servicesOf(station: Station): Handlers<Contract> {
  return {
    ...hostService(station),
    ...libraryService(station),
    ...deviceService(station),
    ...calibrationService(station),
    ...reconstructionService(station),
    ...registrationService(station),
    ...remeasureService(station),
    ...projectService(station),
    ...cadService(station),
  };
}

/** The one gate: nothing from a window reaches a handler unless the contract's schema accepts it. */
function answer(handlers: Handlers<Contract>, name: string, input: unknown, { signal, update }: Incoming): unknown {
  if (!Object.hasOwn(contract, name)) throw new InputError(`The station has no call named ${name}.`);
  const checked = contract[name as keyof Contract].input.safeParse(input);
  if (!checked.success) throw new InputError(`The station refused ${name}: ${describeIssue(checked.error, input)}.`);
  const handler = handlers[name as keyof Contract] as (input: unknown, watcher: Required<Watcher<unknown>>) => unknown;
  return handler(checked.data, {
    signal,
    onProgress: (progress) => update({ progress }),
    onPreview: (preview) => update({ preview }),
  });
}

function requestsOnly(link: Link): Link {
  return {
    send: (message) => link.send(message.type === 'error' ? { ...message, stack: undefined } : message),
    close: () => link.close(),
    listen: (receive, closed) =>
      link.listen((message) => {
        const request = requestSchema.safeParse(message);
        if (request.success) receive(request.data as PeerMessage);
      }, closed),
  };
}

export async function openStation(options: StationOptions): Promise<RunningStation> {
  const windows = new Set<Peer>();
  const context: StationContext = {
    library: await Library.open(options.library),
    dialogs: options.dialogs,
    chosenFolders: new Set(options.chosenFolders),
    emit(name, value) {
      for (const window of windows) window.emit(name, value);
    },
  };
  const station: Station = { ...context, devices: new DeviceManager(context) };
  const handlers = servicesOf(station);
  return {
    ...station,
    attach(link) {
      const window = new Peer(requestsOnly(link), (name, input, incoming) => answer(handlers, name, input, incoming));
      windows.add(window);
      window.onClose = () => {
        windows.delete(window);
        station.devices.windowClosed().catch(console.error);
      };
    },
    async close() {
      for (const window of windows) window.close();
      await station.devices.close().finally(() => station.library.close());
    },
  };
}
