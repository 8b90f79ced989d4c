import { objectionTo } from '../../app/calibration/stored-verdict.ts';
import type { Candidate, calibrationCalls, DiskRequest } from '../../app/contract/calibration.ts';
import { InputError } from '../../app/errors.ts';
import type { Watcher } from '../../app/parallel/job.ts';
import type { Rig } from '../../app/scan/rig.ts';
import type { Scanner } from '../devices/scanner.ts';
import type { Handlers, Station } from '../station/service.ts';
import { runJob } from '../workers/run-job.ts';
import { BoardPhotos } from './board-photos.ts';
import { importRig } from './import-rig.ts';
import { calibrateJob } from './jobs.ts';
import { sweepBoard, takeViews } from './photograph-board.ts';

const SWEEP_SHARE = 0.7;

export function calibrationService({ devices, library }: Station): Handlers<typeof calibrationCalls> {
  const folder = library.stationFile('calibration');
  let photos: BoardPhotos | undefined;
  /** `reversed` is the turntable's setting that goes with the rig; `camera` is whose rig it is. */
  let waiting: { rig: Rig; reversed: boolean; camera: string } | undefined;

  const cameraInUse = async (): Promise<string> => {
    const { camera, virtual } = await devices.settings();
    return JSON.stringify([camera, virtual.seed, virtual.width]);
  };

  const withBoard = <T>(signal: AbortSignal, work: (scanner: Scanner) => Promise<T>): Promise<T> =>
    devices.use('Calibrating', signal, (scanner) => work(scanner).finally(() => scanner.present('object')));

  async function propose(rig: Rig, reversed: boolean): Promise<Candidate> {
    waiting = { rig, reversed, camera: await cameraInUse() };
    return { rig, objection: objectionTo(rig, await devices.rig()) };
  }

  async function measure(
    { board, lasers, radius, keepLens }: DiskRequest,
    watcher: Required<Watcher>,
  ): Promise<Candidate> {
    const camera = keepLens ? (await devices.rig())?.camera : undefined;
    if (keepLens ? !camera : !photos)
      throw new InputError('The lens has not been measured. Take views of the board first.');
    const { frames } = await withBoard(watcher.signal, async (scanner) => {
      if (keepLens || !photos) photos = await BoardPhotos.start(folder, board, devices.pool);
      photos.board = board;
      await sweepBoard(scanner, photos, lasers, (done) =>
        watcher.onProgress({ stage: 'Turning the board', fraction: SWEEP_SHARE * done }),
      );
      return photos;
    });
    const { rig, report } = await runJob(
      calibrateJob,
      { folder, board, frames, camera, diskRadius: radius },
      {
        signal: watcher.signal,
        onProgress: ({ stage, fraction }) =>
          watcher.onProgress({ stage, fraction: SWEEP_SHARE + (1 - SWEEP_SHARE) * fraction }),
      },
    );
    const { reversed } = await devices.settings();
    return { ...(await propose(rig, rig.disk?.reversed ? !reversed : reversed)), report };
  }

  /** The station turns a reversed table the other way, so that its scans hold true angles. */
  async function save(force: boolean): Promise<void> {
    if (waiting?.camera !== (await cameraInUse()))
      throw new InputError('There is no new calibration for this camera. Calibrate it first.');
    const { rig, reversed } = waiting;
    const objection = objectionTo(rig, await devices.rig());
    if (objection && !force) throw new InputError(`${objection} It was not saved.`);
    const settings = await devices.settings();
    if (settings.reversed !== reversed) await devices.configure({ ...settings, reversed });
    await devices.saveRig({ ...rig, disk: rig.disk && { ...rig.disk, reversed: undefined } });
    waiting = undefined;
  }

  return {
    'calibration.current': async () => ({ rig: await devices.rig(), board: await BoardPhotos.lastBoard(folder) }),
    'calibration.takeViews': ({ board }, { signal, onPreview }) =>
      withBoard(signal, async (scanner) => {
        photos = await BoardPhotos.start(folder, board, devices.pool);
        await takeViews(scanner, photos, onPreview);
      }),
    'calibration.standBoard': ({ board }, { signal }) =>
      devices.borrow(signal, async (scanner) => {
        if (scanner.present(board ? { board } : 'object')) await scanner.grab();
      }),
    'calibration.measure': measure,
    async 'calibration.import'({ name, bytes }) {
      const settings = await devices.settings();
      const rig = importRig(bytes, name, settings);
      return propose(rig, rig.disk?.reversed ?? settings.reversed);
    },
    'calibration.save': ({ force }) => save(force),
  };
}
