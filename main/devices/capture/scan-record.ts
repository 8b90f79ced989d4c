import { readdir, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { z } from 'zod';
import type { CaptureProgress } from '../../../app/contract/devices.ts';
import { type Plan, planSchema } from '../../../app/devices/settings.ts';
import { InputError } from '../../../app/errors.ts';
import { scanSchema } from '../../../app/scan/scan.ts';
import { readStored } from '../../files/read-stored.ts';
import { type Contents, PARTIAL_SUFFIX, toJson, writeAllAtomic } from '../../files/write-atomic.ts';

const SCAN_FILE = 'scan.json';

const recordSchema = scanSchema.extend({
  unfinished: z.boolean().optional(),
  /** The plan, and how many of its stops or rings are in the folder. */
  capture: z.looseObject({ plan: planSchema, done: z.int().nonnegative() }).optional(),
});

type Stored = Required<Pick<z.output<typeof recordSchema>, 'capture'>> & z.output<typeof recordSchema>;
export type Files = [name: string, contents: Contents][];

const totalOf = (plan: Plan): number =>
  plan.mode === 'sensor' ? Math.max(1, Math.floor(plan.height / plan.heightStep + 1e-9)) : plan.steps;

/** A scan's folder while it is captured. scan.json is renamed into place last, so it lists only whole files. */
export class ScanRecord {
  private constructor(
    readonly folder: string,
    private stored: Stored,
  ) {}

  static async begin(folder: string, plan: Plan, files: Files = [], background?: string): Promise<ScanRecord> {
    const scan: Stored = {
      format: 'turnstone-scan',
      version: 1,
      unfinished: true,
      capture: { plan, done: 0 },
      background,
      frames: [],
    };
    const record = new ScanRecord(folder, scan);
    await record.write(scan, files);
    return record;
  }

  static async open(folder: string): Promise<ScanRecord> {
    const { capture, ...scan } = await readStored(join(folder, SCAN_FILE), recordSchema);
    if (!capture) throw new InputError(`${folder} was not captured by Turnstone, so it cannot be resumed.`);
    return new ScanRecord(folder, { ...scan, capture });
  }

  get frames(): Stored['frames'] {
    return this.stored.frames;
  }

  get background(): string | undefined {
    return this.stored.background;
  }

  get finished(): boolean {
    return this.stored.unfinished !== true;
  }

  get progress(): CaptureProgress {
    const { plan, done } = this.stored.capture;
    return { plan, done, total: totalOf(plan) };
  }

  /** Keeps one more stop or ring. `last` ends a scan ahead of its plan. */
  async add(frames: Stored['frames'], files: Files, last = false): Promise<void> {
    const capture = { ...this.stored.capture, done: this.stored.capture.done + 1 };
    const unfinished = last || capture.done >= this.progress.total ? undefined : true;
    await this.write({ ...this.stored, unfinished, capture, frames: [...this.frames, ...frames] }, files);
  }

  /** Removes what a killed capture was in the middle of writing. */
  async sweep(): Promise<void> {
    const leftovers = (await readdir(this.folder)).filter((name) => name.endsWith(PARTIAL_SUFFIX));
    await Promise.all(leftovers.map((name) => rm(join(this.folder, name), { force: true })));
  }

  private async write(scan: Stored, files: Files): Promise<void> {
    const all: Files = [...files, [SCAN_FILE, toJson(scan)]];
    await writeAllAtomic(all.map(([name, contents]) => [join(this.folder, name), contents]));
    this.stored = scan;
  }
}
