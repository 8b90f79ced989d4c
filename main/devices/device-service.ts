import type { CaptureEnd, CapturePreview, deviceCalls } from '../../app/contract/devices.ts';
import type { Watcher } from '../../app/parallel/job.ts';
import { pathInside, readBytes } from '../../native-bridge/read-file.ts';
import { listPorts } from '../../native-bridge/serial/serial-wire.ts';
import type { Handlers, Station } from '../station/service.ts';
import { beginScan, type CaptureContext, continueScan, resumeScan } from './capture/capture.ts';
import { captureLines } from './capture/capture-lines.ts';
import { ScanRecord } from './capture/scan-record.ts';
import type { Scanner } from './scanner.ts';

type CaptureWatcher = Required<Watcher<CapturePreview>>;

export function deviceService({ devices, library, emit }: Station): Handlers<typeof deviceCalls> {
  let pauseWanted = false;

  const capture = (
    { signal, onProgress, onPreview }: CaptureWatcher,
    work: (scanner: Scanner, context: CaptureContext) => Promise<CaptureEnd>,
  ): Promise<CaptureEnd> =>
    devices
      .use('Scanning', signal, async (scanner) => {
        pauseWanted = false;
        return work(scanner, {
          settings: await devices.settings(),
          pool: devices.pool,
          progress: (stage, fraction) => onProgress({ stage, fraction }),
          preview: (cloud) => onPreview({ cloud }),
          pauseWanted: () => pauseWanted,
        });
      })
      .finally(() => emit('library.changed', null));

  /** A scan of the library that comes to be only when `makeFolder` is called. */
  const newScan = (name: string, { onPreview }: CaptureWatcher): { id: string; makeFolder(): Promise<string> } => {
    const scan = {
      id: '',
      async makeFolder(): Promise<string> {
        const { id, folder } = await library.create(name);
        scan.id = id;
        onPreview({ id });
        return folder;
      },
    };
    return scan;
  };

  return {
    'devices.status': () => devices.status(),
    'devices.ports': listPorts,
    'devices.configure': (settings) => devices.configure(settings),
    'devices.connect': (_, { signal }) => devices.use('Connecting', signal, async () => {}),
    'devices.disconnect': () => devices.disconnect(),
    'devices.stop': () => devices.stop(),
    'devices.pullCable': ({ pulled }) => devices.pullCable(pulled),
    'devices.supplyPicture': ({ request, bytes, problem }) => devices.webcam.supply(request, bytes, problem),
    'devices.read': (_, { signal }) => devices.borrow(signal, async (scanner) => (await scanner.read()) ?? null),

    'devices.jog': ({ turn, shift, lasers }, { signal }) =>
      devices.borrow(signal, async (scanner) => {
        scanner.present('object');
        if (lasers) await scanner.setLasers(lasers);
        if (turn) await scanner.turnTo(scanner.angle + turn);
        if (shift) await scanner.shiftTo(shift.map((by, axis) => (by === 0 ? undefined : scanner.place[axis] + by)));
      }),

    async 'devices.look'(_, { signal }) {
      if (!devices.busy) await devices.borrow(signal, (scanner) => scanner.grab());
    },

    'devices.takeBackground': (_, { signal }) =>
      devices.use('Taking a picture', signal, async (scanner) => {
        await scanner.setLasers([]);
        devices.background = await scanner.grab();
      }),

    'capture.start': ({ name, plan }, watcher) =>
      capture(watcher, async (scanner, context) => {
        const scan = newScan(name, watcher);
        const setup = { plan, rig: await devices.rig(), background: devices.background };
        const record = await beginScan(scanner, setup, context.settings, scan.makeFolder);
        return { id: scan.id, end: await continueScan(scanner, record, context) };
      }),

    'capture.resume': ({ id, position }, watcher) =>
      capture(watcher, async (scanner, context) => {
        const record = await ScanRecord.open(library.folderOf(id));
        const end = await resumeScan(scanner, record, position, context);
        const last = end === 'lost' ? record.frames.at(-1) : undefined;
        return { id, end, lastPicture: last && (await readBytes(await pathInside(record.folder, last.file))) };
      }),

    'capture.lines': ({ name, lines }, watcher) =>
      capture(watcher, async (scanner, context) => {
        const scan = newScan(name, watcher);
        await captureLines(scanner, lines, scan.makeFolder, context);
        return { id: scan.id, end: 'finished' };
      }),

    'capture.pause'() {
      pauseWanted = true;
    },

    'capture.progress': async ({ id }) => (await ScanRecord.open(library.folderOf(id))).progress,
  };
}
