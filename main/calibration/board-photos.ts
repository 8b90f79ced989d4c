import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import type { Sighting } from '../../app/calibration/detect/find-board.ts';
import { observeShot } from '../../app/calibration/observe.ts';
import type { Picture } from '../../app/contract/devices.ts';
import type { TaskPool } from '../../app/parallel/task.ts';
import { type Board, type Frame, scanSchema } from '../../app/scan/scan.ts';
import { readStoredIfThere } from '../files/read-stored.ts';
import { writeAtomic, writeJson } from '../files/write-atomic.ts';

/** The photos of one calibration, kept as a scan folder that `turnstone calibrate` can read again. */
export class BoardPhotos {
  frames: Frame[] = [];

  private constructor(
    readonly folder: string,
    public board: Board,
    private readonly pool: TaskPool,
  ) {}

  static async start(folder: string, board: Board, pool: TaskPool): Promise<BoardPhotos> {
    await rm(folder, { recursive: true, force: true });
    return new BoardPhotos(folder, board, pool);
  }

  /** It only fills in a form, so a damaged record counts as none. */
  static async lastBoard(folder: string): Promise<Board | undefined> {
    return (await readStoredIfThere(join(folder, 'scan.json'), scanSchema).catch(() => undefined))?.board;
  }

  /** Gives the file's name. It is no frame until `keep` says so. */
  async write(stem: string, { bytes, extension }: Picture): Promise<string> {
    await writeAtomic(join(this.folder, `${stem}.${extension}`), bytes);
    return `${stem}.${extension}`;
  }

  findBoard(file: string): Promise<Sighting> {
    return this.pool.run(observeShot, { folder: this.folder, board: this.board, shot: { file, lit: [] } });
  }

  async keep(frame: Frame): Promise<void> {
    this.frames.push(frame);
    const { board, frames } = this;
    await writeJson(join(this.folder, 'scan.json'), { format: 'turnstone-scan', version: 1, board, frames });
  }
}
