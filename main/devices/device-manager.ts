import { realpath } from 'node:fs/promises';
import { isDeepStrictEqual } from 'node:util';
import type { DeviceStatus, Picture } from '../../app/contract/devices.ts';
import { type DeviceSettings, settingsSchema } from '../../app/devices/settings.ts';
import { CancelledError, InputError, messageOf, throwIfCancelled } from '../../app/errors.ts';
import type { Rig } from '../../app/scan/rig.ts';
import { isInside } from '../../native-bridge/read-file.ts';
import { VirtualRig } from '../../native-bridge/virtual/virtual-rig.ts';
import type { StationContext } from '../station/service.ts';
import { createPool } from '../workers/node-link.ts';
import { openScanner } from './open-scanner.ts';
import type { Scanner } from './scanner.ts';
import { StoredSetup } from './stored-setup.ts';
import { WindowCamera } from './window-camera.ts';

/** What cannot change under a live connection. */
const wiringOf = ({ virtual: _, ...wiring }: DeviceSettings): unknown => JSON.parse(JSON.stringify(wiring));

/** The station's one handle on the scanner and its calibration. Work on the scanner takes turns. */
export class DeviceManager {
  readonly webcam = new WindowCamera((request) => this.station.emit('devices.pictureWanted', { request }));
  /** For previews and for comparing pictures. */
  readonly pool = createPool();
  /** The empty disk, for the scans that follow. */
  background?: Picture;
  /** The virtual camera keeps its traced room on one worker. */
  private readonly cameraPool = createPool();
  private readonly stored: StoredSetup;
  private current = settingsSchema.parse({});
  private virtualRig?: VirtualRig;
  private scanner?: Scanner;
  private activity?: string;
  private fault?: string;
  private stopper = new AbortController();
  private queue: Promise<unknown>;
  private readonly loaded: Promise<void>;

  constructor(readonly station: StationContext) {
    this.stored = new StoredSetup((file) => station.library.stationFile(file));
    this.loaded = this.load();
    this.queue = this.loaded;
  }

  get busy(): boolean {
    return this.activity !== undefined;
  }

  async settings(): Promise<DeviceSettings> {
    await this.loaded;
    return this.current;
  }

  async status(): Promise<DeviceStatus> {
    await this.loaded;
    return this.snapshot();
  }

  /** The calibration of the chosen camera, if it has one. */
  async rig(): Promise<Rig | undefined> {
    return this.stored.rig(await this.settings());
  }

  async saveRig(rig: Rig): Promise<void> {
    await this.stored.saveRig(await this.settings(), rig);
    this.announce();
  }

  async configure(settings: DeviceSettings): Promise<void> {
    this.refuseWhileBusy();
    await this.inTurn(async () => {
      const { folder } = settings.camera;
      if (folder !== '' && folder !== this.current.camera.folder) await this.checkFolder(folder);
      await this.stored.saveSettings(settings);
      if (!isDeepStrictEqual(wiringOf(settings), wiringOf(this.current))) {
        await this.scanner?.close();
        this.virtualRig = this.background = this.fault = undefined;
      }
      this.current = settings;
    });
  }

  /**
   * Has the scanner to itself for long work, connecting if need be. `activity` says what for, as in “Scanning”.
   * Stop cancels it like `signal`, and the lasers are off afterwards.
   */
  async use<T>(activity: string, signal: AbortSignal, work: (scanner: Scanner) => Promise<T>): Promise<T> {
    this.refuseWhileBusy();
    this.activity = activity;
    try {
      return await this.withScanner(signal, work, false);
    } finally {
      this.activity = undefined;
      this.announce();
    }
  }

  /** For a jog or a look: long work waits for it, and it may leave lasers lit. */
  async borrow<T>(signal: AbortSignal, work: (scanner: Scanner) => Promise<T>): Promise<T> {
    this.refuseWhileBusy();
    return this.withScanner(signal, work, true);
  }

  stop(): Promise<void> {
    this.stopper.abort();
    this.stopper = new AbortController();
    return this.darken();
  }

  async disconnect(): Promise<void> {
    await this.stop().catch(() => {});
    await this.inTurn(async () => {
      await this.scanner?.close();
      this.fault = undefined;
    });
  }

  pullCable(pulled: boolean): void {
    if (pulled) this.virtualRig?.cable.pull();
    else this.virtualRig?.cable.plugIn();
    this.announce();
  }

  /** A window went away. Its own calls are cancelled; another window's scan goes on. */
  windowClosed(): Promise<void> {
    return this.darken();
  }

  /** The station is quitting. */
  async close(): Promise<void> {
    await this.disconnect();
    this.pool.close();
    this.cameraPool.close();
  }

  private async load(): Promise<void> {
    try {
      this.current = await this.stored.settings();
    } catch (error) {
      this.fault = messageOf(error);
    }
  }

  /** A remembered folder was chosen by the user once. Any other must be chosen now, or lie in the library. */
  private async checkFolder(folder: string): Promise<void> {
    const { library, chosenFolders } = this.station;
    const real = (path: string): Promise<string | undefined> => realpath(path).catch(() => undefined);
    const [wanted, ...allowed] = await Promise.all([folder, library.folder, ...chosenFolders].map(real));
    if (!wanted || !allowed.some((root) => root && isInside(root, wanted)))
      throw new InputError(`${folder} cannot be watched. Choose it first, or use a folder inside ${library.folder}.`);
  }

  private refuseWhileBusy(): void {
    if (this.activity) throw new InputError(`The scanner is busy (${this.activity}). Wait, or press Stop.`);
  }

  private darken(): Promise<void> {
    return this.inTurn(async () => {
      if (this.scanner && !this.scanner.closed) await this.scanner.run(undefined, async () => {});
    });
  }

  private withScanner<T>(given: AbortSignal, work: (scanner: Scanner) => Promise<T>, leaveLit: boolean): Promise<T> {
    const signal = AbortSignal.any([given, this.stopper.signal]);
    return this.inTurn(async () => {
      throwIfCancelled(signal);
      this.announce();
      const scanner = this.scanner?.closed === false ? this.scanner : await this.connect(signal);
      return scanner.run(signal, () => work(scanner), leaveLit);
    });
  }

  private async connect(signal: AbortSignal): Promise<Scanner> {
    const settings = (): DeviceSettings => this.current;
    if (this.current.driver === 'virtual') this.virtualRig ??= new VirtualRig(this.current.layout, settings);
    const { cameraPool: pool, virtualRig, webcam } = this;
    const scanner = await openScanner({ settings, pool, virtualRig, webcam }, signal).catch((error: unknown) => {
      if (!(error instanceof CancelledError)) this.fault = messageOf(error);
      throw error;
    });
    scanner.onPicture = (picture) => {
      this.station.emit('devices.picture', picture);
      this.announce();
    };
    void scanner.lost.then((fault) => this.inTurn(() => scanner.abandon(fault)));
    this.scanner = scanner;
    this.fault = undefined;
    this.announce();
    return scanner;
  }

  private inTurn<T>(work: () => Promise<T>): Promise<T> {
    const result = this.queue.then(work).finally(() => {
      if (this.scanner?.closed) {
        this.fault = this.scanner.fault?.message ?? this.fault;
        this.scanner = undefined;
      }
      this.announce();
    });
    this.queue = result.catch(() => {});
    return result;
  }

  private snapshot(): DeviceStatus {
    return {
      settings: this.current,
      connection: this.scanner?.describe(),
      activity: this.activity,
      fault: this.fault,
      calibration: this.stored.calibration(this.current),
      hasBackground: this.background !== undefined,
      cablePulled: this.virtualRig?.cable.pulled ?? false,
    };
  }

  private announce(): void {
    this.station.emit('devices.status', this.snapshot());
  }
}
