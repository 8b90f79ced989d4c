import { countOf, type PointCloud } from '../../../app/geometry/cloud.ts';
import { previewStripe } from '../../../app/laser/preview-stripe.ts';
import type { JobContext } from '../../../app/parallel/job.ts';
import type { Rig } from '../../../app/scan/rig.ts';
import type { Frame } from '../../../app/scan/scan.ts';
import { previewPair } from '../../../app/stereo/preview-pair.ts';
import type { ScanRecord } from './scan-record.ts';

const PAIR_DEGREES = 8;

/** The rough cloud that grows while the disk turns. It never holds up the capture: a stop that comes too soon is skipped. */
export class LiveCloud {
  private working = false;
  private ended = false;

  constructor(
    private readonly record: ScanRecord,
    private readonly rig: Rig | undefined,
    private readonly context: JobContext<PointCloud>,
  ) {}

  /** With the frames of the stop that was just written. */
  extend(frames: Frame[]): void {
    if (this.working || !this.context.preview || !this.rig?.disk || this.record.finished) return;
    this.working = true;
    // Whatever is wrong with the pictures, the reconstruction will say so; the capture goes on.
    void this.show(frames, this.rig)
      .catch(() => {})
      .finally(() => {
        this.working = false;
      });
  }

  end(): void {
    this.ended = true;
  }

  private async show(frames: Frame[], rig: Rig): Promise<void> {
    const { folder, background } = this.record;
    const { pool } = this.context;
    const unlit = frames.find((frame) => frame.laser === undefined)?.file;
    const stripes = frames.filter((frame) => frame.laser !== undefined);
    for (const frame of stripes) this.add(await pool.run(previewStripe, { folder, rig, frame, unlit }));
    if (stripes.length > 0) return;
    const [{ file, angle = 0 }] = frames;
    const earlier = this.record.frames.findLast((frame) => angle - (frame.angle ?? 0) >= PAIR_DEGREES);
    if (!earlier) return;
    const partner = { file: earlier.file, angle: earlier.angle ?? 0 };
    this.add(await pool.run(previewPair, { folder, rig, background, frames: [partner, { file, angle }] }));
  }

  private add(part: PointCloud): void {
    if (!this.ended && countOf(part) > 0) this.context.preview?.(part);
  }
}
