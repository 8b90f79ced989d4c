import type { DeviceSettings } from '../../app/devices/settings.ts';
import type { NetworkPlan } from '../../app/fitting/coons/network.ts';
import { describePasses } from '../../app/fitting/coons/refine.ts';
import { type PatchOutlines, type Remeasured, remeasure } from '../../app/fitting/coons/remeasure.ts';
import { countOf, joinClouds, type PointCloud } from '../../app/geometry/cloud.ts';
import type { JobContext } from '../../app/parallel/job.ts';
import type { Reconstruction } from '../../app/scan/reconstruction.ts';
import { withLineProbe } from '../devices/capture/capture-lines.ts';
import type { Scanner } from '../devices/scanner.ts';
import { storeCloud } from '../library/scan-files.ts';

const SAVE_EVERY_MS = 1000;

export interface ReliefContext extends Pick<JobContext<PointCloud>, 'progress' | 'preview'> {
  settings: DeviceSettings;
  /** Asked for at the first reading. */
  makeFolder(): Promise<string>;
  onPass?(outlines: PatchOutlines): void;
}

type Report = Omit<Reconstruction, 'cloud'>;

function reportOf({ passes, readings, firstPassReadings }: Remeasured, { toleranceMm }: NetworkPlan): Report {
  const { patches, over } = passes[passes.length - 1];
  return {
    quality:
      over === 0
        ? {
            grade: 'good',
            summary: `All ${patches} patches are within ${toleranceMm} mm by their edges and check readings.`,
            advice: [],
          }
        : {
            grade: 'fair',
            summary: `${over} of ${patches} patches are over ${toleranceMm} mm.`,
            advice: ['Measure with a finer pitch, or accept a wider tolerance.'],
          },
    notes: [`${readings} readings, ${firstPassReadings} of them in the first pass.`, ...describePasses(passes)],
    figures: { readings, firstPassReadings, patches: passes.map((pass) => pass.patches), patchesOver: over },
  };
}

/** The live Coons scan. Its readings are stored as they come, and kept if it fails or is stopped. */
export async function captureRelief(
  scanner: Scanner,
  plan: NetworkPlan,
  context: ReliefContext,
): Promise<Remeasured & { report: Report }> {
  const parts: PointCloud[] = [];
  let folder: string | undefined;
  let savedAt = -Infinity;
  let report: Report | undefined;
  const save = async (): Promise<void> => {
    folder ??= await context.makeFolder();
    await storeCloud(folder, joinClouds(parts), { onDisk: false, report });
    savedAt = performance.now();
  };
  const firstPassLines = (plan.width + plan.depth) / plan.spacing + 2;
  const onReadings = async (part: PointCloud, level: number): Promise<void> => {
    if (countOf(part) === 0) return;
    parts.push(part);
    context.preview?.(part);
    if (level === 0) context.progress('First pass', 0.6 * Math.min(1, parts.length / firstPassLines));
    else context.progress('Remeasuring', 0.6 + (0.4 * level) / (plan.levels + 1));
    if (performance.now() - savedAt > SAVE_EVERY_MS) await save();
  };
  try {
    const result = await withLineProbe(scanner, context.settings, (probe) =>
      remeasure(probe, plan, { onReadings, onPass: context.onPass }),
    );
    report = reportOf(result, plan);
    return { ...result, report };
  } finally {
    if (parts.length > 0) await save();
  }
}
